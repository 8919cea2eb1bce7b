import type { Meaning, Parent, TableMeaning } from './source-mapping';

/** The columns that a table's children inherit from it. Undefined unless it is a parent. */
export const inheritedColumns = (meaning: TableMeaning): string[] | undefined => meaning.lent;

/** The attributes that hold more than text. */
const AMOUNT_ATTRIBUTES = ['tax', 'rate'];
const TIME_ATTRIBUTES = ['authorized_at', 'completed_at'];

/** Every column that the mapping names, its parents' among them. The key comes first. */
export function namedColumns(meaning: TableMeaning): string[] {
  const { key, type, customer, amount, currency, occurredAt, activity } = meaning;
  const named = [type, customer, amount, currency, occurredAt, activity].flatMap((part) =>
    part && 'column' in part ? [part.column] : [],
  );
  return [
    ...new Set([
      ...key,
      ...named,
      ...(amount?.times === undefined ? [] : [amount.times]),
      ...Object.keys(meaning.when ?? {}),
      ...(meaning.parents ?? []).flatMap(({ via }) => via),
      ...Object.values(meaning.attributes ?? {}),
      ...(inheritedColumns(meaning) ?? []),
    ]),
  ];
}

/** The columns that are read from the table itself. No other is stored. */
export const mappedColumns = (meaning: TableMeaning): string[] =>
  namedColumns(meaning).filter((name) => !parentColumn(meaning, name));

/** The columns that a row cannot post without. */
export function requiredColumns(meaning: Meaning): string[] {
  const { type, customer, amount, currency, occurredAt } = meaning;
  const parts = [type, amount, currency, occurredAt];
  return [
    ...parts.flatMap((part) => ('column' in part ? [part.column] : [])),
    ...(amount.times === undefined ? [] : [amount.times]),
    ...(customer.default === undefined ? [customer.column] : []),
  ];
}

/** What a name such as `invoice.total` refers to. Undefined for a column of the table itself. */
export function parentColumn(
  { parents }: TableMeaning,
  name: string,
): { parent: Parent; column: string } | undefined {
  const parent = parents?.find((one) => name.startsWith(`${one.name}.`));
  return parent && { parent, column: name.slice(parent.name.length + 1) };
}

export const columnsOfParent = (meaning: TableMeaning, parent: Parent): string[] =>
  namedColumns(meaning).flatMap((name) => {
    const found = parentColumn(meaning, name);
    return found?.parent === parent ? [found.column] : [];
  });

/** Stands for any value of a column whose role is `filter`. */
export const NOT_NULL = 'not null';

/** A `filter` matters only by being NULL or not, so it may be of any type and is not kept. */
export type ColumnRole = 'amount' | 'time' | 'filter' | 'text';

export function roleOf(meaning: TableMeaning, column: string): ColumnRole {
  const { amount, occurredAt, attributes, when } = meaning;
  const isAttribute = (names: string[]) => names.some((name) => attributes?.[name] === column);
  if (column === amount?.column || column === amount?.times || isAttribute(AMOUNT_ATTRIBUTES))
    return 'amount';
  if (column === occurredAt?.column || isAttribute(TIME_ATTRIBUTES)) return 'time';
  const isOnlyInWhen = !namedColumns({ ...meaning, when: {} }).includes(column);
  return isOnlyInWhen && when?.[column]?.every((value) => value === null) ? 'filter' : 'text';
}
