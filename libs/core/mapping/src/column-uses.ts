import { parentColumn } from './columns';
import type { TableMeaning } from './source-mapping';

/** A setting that names a column, such as `key` or `attributes`, and the table that it is set on. */
export interface ColumnUse {
  table: string;
  setting: string;
  attribute?: string;
}

export type Meanings = ReadonlyMap<string, { meaning: TableMeaning }>;

/** What each column of a table is mapped as, by the table itself and by its children. */
export function columnUses(table: string, meanings: Meanings): Map<string, ColumnUse[]> {
  const uses = new Map<string, ColumnUse[]>();
  const add = (column: string, use: ColumnUse) =>
    uses.set(column, [...(uses.get(column) ?? []), use]);
  for (const [name, { meaning }] of meanings) {
    if (name !== table && !meaning.parents?.some((parent) => parent.table === table)) continue;
    for (const [column, use] of usesIn(name, meaning)) {
      if (name === table) add(column, use);
      const inherited = parentColumn(meaning, column);
      if (inherited?.parent.table === table) add(inherited.column, use);
    }
  }
  return uses;
}

function* usesIn(table: string, meaning: TableMeaning): Generator<[string, ColumnUse]> {
  const columnOf = (part?: object) => (part && 'column' in part ? [part.column as string] : []);
  const settings = {
    key: meaning.key,
    customer: columnOf(meaning.customer),
    type: columnOf(meaning.type),
    amount: [...columnOf(meaning.amount), ...(meaning.amount?.times ? [meaning.amount.times] : [])],
    currency: columnOf(meaning.currency),
    occurred_at: columnOf(meaning.occurredAt),
    kind: columnOf(meaning.activity),
    when: Object.keys(meaning.when ?? {}),
    parents: (meaning.parents ?? []).flatMap(({ via }) => via),
  };
  for (const [setting, columns] of Object.entries(settings)) {
    for (const column of columns) yield [column, { table, setting }];
  }
  for (const [attribute, column] of Object.entries(meaning.attributes ?? {})) {
    yield [column, { table, setting: 'attributes', attribute }];
  }
}

const EXACT_ATTRIBUTES = [
  ...['merchant', 'subscription', 'payment', 'provider'],
  ...['tax', 'rate', 'authorized_at', 'completed_at'],
];

/** Whether the value is only passed on, so that nothing that we work out depends on it. */
export const isPassedOn = ({ attribute }: ColumnUse): boolean =>
  attribute !== undefined && !EXACT_ATTRIBUTES.includes(attribute);
