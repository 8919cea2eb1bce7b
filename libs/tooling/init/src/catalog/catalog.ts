import type { ListedColumn, ListedTable } from '@trueup/source-postgres';

export type Column = ListedColumn;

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

export interface Table extends ListedTable {
  /** As a mapping writes it. */
  name: string;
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
