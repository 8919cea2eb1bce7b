import type { TimeUnit } from '@trueup/calendar';
import type { ColumnType } from './column-type';
import type { TableName } from './table-name';

export const TRANSACTION_TYPES = [
  'CHARGE',
  'PRORATION',
  'ADJUSTMENT',
  'PAYMENT',
  'REFUND',
  'CHARGEBACK',
] as const;

export type TransactionType = (typeof TRANSACTION_TYPES)[number];

/** What a table's rows mean. Changing any of it changes the books, so it needs a restatement. */
export interface Meaning {
  key: string[];
  type: { value: TransactionType } | { column: string; values: Record<string, TransactionType> };
  customer: { column: string; default?: string };
  amount: { column: string; unit: 'major' | 'minor' };
  currency: { value: string } | { column: string };
  occurredAt: { column: string; unit?: TimeUnit };
  /** A row posts only if each of these columns holds one of its values. */
  when: Record<string, (string | null)[]>;
  timezone: string;
}

/** How to read messages that carry no schema. Hints never change what a value means. */
export interface Hints {
  types: Record<string, ColumnType>;
  decimals?: 'string' | 'precise';
  timestamps?: TimeUnit;
}

export interface SourceMapping {
  /** As the configuration spells it, and as `source_table` shows it. */
  name: string;
  table: TableName;
  meaning: Meaning;
  hints: Hints;
  /** Where the user's own connector writes this table. */
  topics?: string[];
}

export function mappedColumns(meaning: Meaning): string[] {
  const { key, type, customer, amount, currency, occurredAt, when } = meaning;
  const named = [type, customer, amount, currency, occurredAt].flatMap((part) =>
    'column' in part ? [part.column] : [],
  );
  return [...new Set([...key, ...named, ...Object.keys(when)])];
}

/** Stands for any value of a column for which `isNullFilter` holds. */
export const NOT_NULL = 'not null';

/** Whether only the column's being NULL matters, so that it may be of any type and is not kept. */
export function isNullFilter(meaning: Meaning, column: string): boolean {
  const isOnlyInWhen = !mappedColumns({ ...meaning, when: {} }).includes(column);
  return isOnlyInWhen && (meaning.when[column]?.every((value) => value === null) ?? false);
}

/** A row's `source_key`: the value itself for one column, a JSON array of texts for several. */
export function joinKey(values: string[]): string {
  return values.length === 1 ? values.join('') : JSON.stringify(values);
}

export function splitKey(key: string, columns: number): string[] | undefined {
  if (columns === 1) return [key];
  try {
    const values: unknown = JSON.parse(key);
    return Array.isArray(values) && values.length === columns ? values.map(String) : undefined;
  } catch {
    return undefined;
  }
}
