import type { FileRecord } from '@trueup/file-formats';

/** A JSON value that is no string. Its notation is JSON's own, whatever the file's strings follow. */
export interface JsonValue {
  /** A number's digits. Undefined for an object or a list. */
  digits?: string;
  /** The start of the column's path, where that has a plain value in place of an object. */
  endsAt?: string;
}

/** Undefined where the row does not have the column at all. */
export type Cell = string | JsonValue | null | undefined;

export interface RawRow extends FileRecord {
  /** One for each planned column. Of a row with a problem, only those that are beyond doubt. */
  cells: Cell[];
}

export interface RawTable {
  /** Absent for JSON. */
  delimiter?: string;
  /** What its header leaves in doubt. */
  notes?: string[];
  /** Each call reads the file anew. */
  rows: () => AsyncGenerator<RawRow[], void>;
}

export const textOf = (cell: Cell): string | undefined =>
  typeof cell === 'string' ? cell : cell?.digits;
