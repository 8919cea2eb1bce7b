import type { TimeUnit } from '@trueup/calendar';
import type { Checks, WaivableRule } from './checks';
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

export const SUBJECTS = ['customer', 'subscription', 'merchant'] as const;
export const ACTIVITY_KINDS = ['VIEW', 'ORDER'] as const;

/** Where a row's money is. A column written `invoice.total` is read from the parent `invoice`. */
interface Money {
  type:
    | { value: TransactionType; ifNegative?: TransactionType }
    | { column: string; values: Record<string, TransactionType> };
  customer: { column: string; default?: string };
  /** The source keeps the types in `negate` with the opposite sign. */
  amount: { column: string; times?: string; unit: 'major' | 'minor'; negate?: TransactionType[] };
  currency: { value: string } | { column: string };
  occurredAt: { column: string; unit?: TimeUnit };
  /** A row posts only if each of these columns holds one of its values. */
  when: Record<string, (string | null)[]>;
}

/** The row of `table` whose `key` equals this row's `via`. */
export interface Parent {
  name: string;
  table: string;
  via: string[];
  key: string[];
}

/** What a table's rows mean. Changing any of it changes the books, so it needs a restatement. */
export interface TableMeaning extends Partial<Money> {
  key: string[];
  timezone: string;
  /** Each comes after those that its `via` reads from. */
  parents?: Parent[];
  /** Ledgers store it under this name. Read it through `inheritedColumns`. */
  lent?: string[];
  /** Further values to keep: the column of each, by the attribute's name. */
  attributes?: Record<string, string>;
  /** Each row's attributes are context for the entries of the one with its key. */
  describes?: (typeof SUBJECTS)[number];
  activity?: { column: string; values: Record<string, (typeof ACTIVITY_KINDS)[number]> };
  /** Further rules that hold a row. */
  holds?: Checks;
  waives?: WaivableRule[];
  /** Columns that are stored only as their keyed hash. */
  personal?: string[];
  /** Columns that are stored only as their last four digits. */
  cards?: string[];
}

/** The meaning of a table that holds money. */
export type Meaning = TableMeaning & Money;

export const holdsMoney = (meaning: TableMeaning): meaning is Meaning =>
  meaning.amount !== undefined;

export const canPost = ({ type }: TableMeaning, wanted: TransactionType): boolean =>
  type !== undefined &&
  ('value' in type ? [type.value, type.ifNegative] : Object.values(type.values)).includes(wanted);

/** How to read messages that carry no schema. Hints never change what a value means. */
export interface Hints {
  types: Record<string, ColumnType>;
  decimals?: 'string' | 'precise';
  timestamps?: TimeUnit;
}

/** How to read and order the rows of imported files. What is not stated, each file settles. */
export interface FileSettings {
  version?: string;
  dateFormat?: 'DMY' | 'MDY' | 'YMD' | 'excel';
  decimal?: '.' | ',';
  encoding?: string;
  delimiter?: string;
}

/** Any table whose rows the ledger keeps: money, context, activity, or a parent of one of those. */
export interface TableMapping {
  /** As the configuration writes it, and as `source_table` shows it. */
  name: string;
  table: TableName;
  meaning: TableMeaning;
  hints: Hints;
  files?: FileSettings;
  /** Where the user's own connector writes this table. */
  topics?: string[];
}

export interface SourceMapping extends TableMapping {
  meaning: Meaning;
}

export const isSource = (mapping: TableMapping): mapping is SourceMapping =>
  holdsMoney(mapping.meaning);

/** Its name has no schema, so no database has it and only `trueup import` feeds it. */
export const isFileFed = ({ table }: TableMapping): boolean => table.schema === '';
