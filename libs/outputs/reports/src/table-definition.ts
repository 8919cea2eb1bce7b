/**
 * What a value is. `money` is in its row's `currency`, and `converted` in the reporting currency.
 * Those, `percent` and `decimal` are decimal text in JSON, and a `count` is a number.
 */
export type ColumnKind =
  'text' | 'time' | 'flag' | 'count' | 'money' | 'converted' | 'percent' | 'decimal';

/** A column with no heading is for JSON and CSV, and left out where people read. */
export type Column = [name: string, kind: ColumnKind, heading?: string];

export type Row = Record<string, unknown>;

/** One member of a report's JSON: a list of rows, or one row by itself. */
export interface TableDefinition {
  name: string;
  title: string;
  lead: string;
  columns: Column[];
}

export const isFigure = (kind: ColumnKind): boolean => !['text', 'time', 'flag'].includes(kind);

export interface Figures extends Record<string, unknown> {
  /** The main result, in one line. */
  summary: string;
  /** What keeps the figures from being whole or final. */
  warnings: string[];
  rows: Row[];
}

/** The JSON of a report that is made of tables. */
export interface ReportResult extends Figures {
  report: string;
  /** Those that were given. */
  parameters: Record<string, unknown>;
  timezone: string;
  reporting_currency: string;
  generated_at: string;
  /** The ledger holds all that the source had committed by this time. */
  watermark: string | null;
}

export const rowsOf = (result: ReportResult, { name }: TableDefinition): Row[] =>
  [result[name] ?? []].flat() as Row[];
