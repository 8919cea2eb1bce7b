import type { Config } from '@trueup/config';
import { UserError } from '@trueup/errors';
import type { Queryable } from '@trueup/postgres';
import type { z } from 'zod';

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
export interface Part {
  name: string;
  title: string;
  lead: string;
  columns: Column[];
}

export interface Figures extends Record<string, unknown> {
  /** The gist, in a line. */
  summary: string;
  /** What keeps the figures from being whole or final. */
  warnings: string[];
  rows: Row[];
}

/** What a report reads. All of its queries see one moment. */
export interface Books {
  tx: Queryable;
  config: Config;
  reportingCurrency: string;
}

export interface Report<Parameters extends z.ZodObject = z.ZodObject> {
  name: string;
  title: string;
  description: string;
  /** Each is optional text, as in a query string. */
  parameters: Parameters;
  /** In the order for people. The one named `rows` is the CSV. */
  parts: Part[];
  read(books: Books, parameters: z.output<Parameters>): Promise<Figures>;
}

export const defineReport = <Parameters extends z.ZodObject>(report: Report<Parameters>): Report =>
  report;

/** A parameter is wrong, or asks for more than a report gives. */
export class BadReportRequest extends UserError {}

/** The mapping lacks what the report is made from. */
export class NotMapped extends UserError {}
