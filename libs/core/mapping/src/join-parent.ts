import { columnsOfParent } from './columns';
import { field } from './read-values';
import { type Fields, isRejection, quoted } from './rejection';
import { fitsIndex, joinKey } from './row-key';
import type { Parent, TableMeaning } from './source-mapping';

/** The key of a row's parent. Undefined where the row names none. */
export function parentKey({ via }: Parent, fields: Fields): string | undefined {
  const values = via.map((column) => fields[column]);
  if (!values.every((value) => typeof value === 'string')) return undefined;
  const key = joinKey(values);
  return fitsIndex(key) ? key : undefined;
}

/** What a row takes from one parent, under the names that its mapping uses: `invoice.total`. */
export function joinParent(
  meaning: TableMeaning,
  parent: Parent,
  fields: Fields,
  parentRow: Fields | undefined,
): Fields {
  const via = parent.via.map((column) => field(fields, column));
  const valueOf = (column: string): Fields[string] => {
    if (parentRow) return field(parentRow, column);
    // As in an outer join, a row that names no parent reads NULL from it.
    if (via.includes(null)) return null;
    const key = quoted(via.filter((value) => typeof value === 'string').join(', '));
    const detail = `It waits for the row ${key} of ${parent.table}.`;
    return via.find(isRejection) ?? { reason: 'parent_missing', detail };
  };
  return Object.fromEntries(
    columnsOfParent(meaning, parent).map((column) => [`${parent.name}.${column}`, valueOf(column)]),
  );
}
