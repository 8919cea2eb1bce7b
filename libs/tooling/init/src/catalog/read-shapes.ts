import type { MaskedColumn, Source } from '@trueup/source-postgres';
import { type Column, isInteger, isNumber, type Shape, type Table } from './catalog';
import { isCurrency, isEpoch, isKind, isMoney, isStatus } from './column-roles';

/** Samples a table. No name, id or amount leaves the database. */
export async function readShapes(
  source: Source,
  table: Table,
  onWarning: (text: string) => void,
): Promise<Shape[]> {
  const columns = table.columns.map((column) => ({
    name: column.name,
    keep: toKeep(table, column),
  }));
  const sample = await source.catalog.sample(table, columns);
  if ('rows' in sample)
    return sample.rows.map(
      (row) => new Map(columns.map(({ name }, at) => [name, row[at] ?? null])),
    );
  // A lock or a row policy on one table should not cost the user the rest of the draft.
  onWarning(`Going by the catalog alone for ${table.name}: ${sample.obstacle}`);
  return [];
}

function toKeep(table: Table, column: Column): MaskedColumn['keep'] {
  if (column.isBoolean || isStatus(column) || isKind(column) || isCurrency(table.table, column))
    return 'text';
  // Enough to tell seconds from milliseconds.
  if (isEpoch(column)) return 'magnitude';
  return isNumber(column) && (isMoney(column) || !isInteger(column)) ? 'sign' : 'presence';
}
