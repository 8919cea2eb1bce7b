import type { ColumnType, TableName } from '@trueup/mapping';

export interface Column {
  name: string;
  /** Undefined for a type that no mapping can read, or a generated column that is not streamed. */
  type: ColumnType | undefined;
  isBoolean: boolean;
  isNullable: boolean;
  /** Every value that an enum or a CHECK constraint allows. Empty if there is no such list. */
  labels: string[];
}

/** The columns that hold the key of another table's row. */
export interface Link {
  parent: Table;
  /** For each column of the parent's key, ours. */
  columns: Map<string, Column>;
  /** The one of them that says most: invoice_id, of tenant_id and invoice_id. */
  via: Column;
}

/** Whether it holds what the parent's changes are keyed by, which a mapping needs. */
export const holdsIdentity = ({ parent, columns }: Link): boolean =>
  columns.size === parent.identity.length && parent.identity.every((key) => columns.get(key)?.type);

/** A row with only what tells it from others of its kind: statuses, signs and what is NULL. */
export type Shape = Map<string, string | null>;

export interface Table extends TableName {
  /** As a mapping writes it. */
  name: string;
  columns: Column[];
  /** The columns that a delete carries: the primary key, or the replica identity's index. */
  identity: string[];
  uniqueKeys: string[][];
  hasFullIdentity: boolean;
  /** Why its changes cannot be streamed, if they cannot. */
  obstacle: string | null;
  /** The table that it inherits from, in the way that came before partitioning. */
  heirOf: string | null;
  estimatedRows: number;
  links: Link[];
  /** The distinct shapes in a sample. Empty if there are no rows, or none were read. */
  shapes: Shape[];
}

export const isInteger = ({ type }: Column): boolean =>
  type?.kind === 'integer' || (type?.kind === 'decimal' && type.scale === 0);

export const isNumber = ({ type }: Column): boolean =>
  ['integer', 'decimal', 'float', 'real'].includes(type?.kind ?? '');

export const isText = ({ type, isBoolean }: Column): boolean =>
  !isBoolean && (type?.kind === 'text' || type?.kind === 'padded');

export const isMoment = ({ type }: Column): boolean =>
  ['timestamptz', 'timestamp', 'date'].includes(type?.kind ?? '');

export const hasNulls = (shapes: Shape[], { name }: Column): boolean =>
  shapes.some((shape) => shape.get(name) === null);

export const seenValues = (shapes: Shape[], { name }: Column): string[] =>
  [...new Set(shapes.flatMap((shape) => shape.get(name) ?? []))].sort();

/** What the column is declared to hold, or else what the sample had. */
export const knownValues = ({ shapes }: Table, column: Column): string[] =>
  column.labels.length > 0 ? column.labels : seenValues(shapes, column);
