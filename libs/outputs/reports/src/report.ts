import type { Config } from '@trueup/config';
import type { CsvColumn, CsvRow, Document, Section } from '@trueup/documents';
import { UserError } from '@trueup/errors';
import type { Queryable } from '@trueup/postgres';
import type { z } from 'zod';
import type { TableDefinition } from './table-definition';

/** What a report reads. All of its queries see one moment, which is `now`. */
export interface Snapshot {
  tx: Queryable;
  config: Config;
  now: string;
}

/** One subject of a report: what people read of it, and what it adds to the CSV. */
export interface Part<Result> {
  /** Null leaves the section out. */
  section?(result: Result): Section | null;
  csvRows?(result: Result): CsvRow[];
}

/** `Result` is the report's JSON, and every other format is made from it. Most use `tableReport`. */
export interface Report<
  Parameters extends z.ZodObject = z.ZodObject,
  Result extends object = object,
> {
  name: string;
  title: string;
  description: string;
  /** Each is optional, and is given as text, as in a query string. */
  parameters: Parameters;
  /** Whether new exchange rates should be applied before it is read. */
  usesRates: boolean;
  read(snapshot: Snapshot, parameters: z.output<Parameters>): Promise<Result>;
  header(result: Result): Omit<Document, 'title' | 'sections'>;
  parts: Part<Result>[];
  csvColumns: CsvColumn[];
  /** What tells its download from that of other days. It must hold nothing but dates. */
  fileSuffix(result: Result, parameters: z.output<Parameters>): string;
  /** Set if every part is a plain table, so that the console and OpenAPI can be told of them. */
  tables?: TableDefinition[];
}

/** A parameter is wrong, or asks for more than a report gives. */
export class BadReportRequest extends UserError {}

/** The mapping lacks what the report is made from. */
export class NotMapped extends UserError {}
