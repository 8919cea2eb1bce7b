import type { ColumnReading } from '@trueup/change-events';
import type { ColumnType, TableName } from '@trueup/mapping';

/** What tables the source has, and what they look like. */
export interface Catalog {
  databaseName(): Promise<string>;
  hasTable(table: TableName): Promise<boolean>;
  /** None if there is no such table. */
  columns(table: TableName): Promise<SourceColumn[]>;
  isEmpty(table: TableName): Promise<boolean>;
  /** The user's own tables, for drafting a mapping. Views and partitions are not among them. */
  listTables(): Promise<ListedTable[]>;
  /** The distinct rows of a sample, with each value masked before it leaves the database. */
  sample(table: TableName & { estimatedRows: number }, columns: MaskedColumn[]): Promise<Sample>;
}

export interface SourceColumn extends ColumnReading {
  /** An enum or an extension's text type, which Debezium sends as text. */
  isTextual: boolean;
  /** Every value that an enum or a boolean can have. Empty for other types. */
  labels: string[];
  generated: 'stored' | 'virtual' | null;
  isNullableWithDefault: boolean;
}

export interface ListedColumn {
  name: string;
  /** Undefined for a type that no mapping can read, or a generated column that is not streamed. */
  type: ColumnType | undefined;
  isBoolean: boolean;
  isNullable: boolean;
  /** Every value that an enum or a CHECK constraint allows. Empty if there is no such list. */
  labels: string[];
}

export interface ForeignKey extends TableName {
  via: string[];
  key: string[];
}

export interface ListedTable extends TableName {
  columns: ListedColumn[];
  /** The columns that a delete carries: the primary key, or the replica identity's index. */
  identity: string[];
  uniqueKeys: string[][];
  foreignKeys: ForeignKey[];
  /** A delete carries the whole row. */
  hasFullIdentity: boolean;
  /** What the table's owner can run to make it so. */
  fullIdentitySql: string;
  /** Why its changes cannot be streamed, if they cannot. */
  obstacle: string | null;
  /** The table that it inherits from, in the way that came before partitioning. */
  heirOf: string | null;
  estimatedRows: number;
}

export interface MaskedColumn {
  name: string;
  /** `magnitude` is a number's first digit and its length. `presence` is '' for all but NULL. */
  keep: 'text' | 'magnitude' | 'sign' | 'presence';
}

/** A table that is locked, slow or forbidden gives an obstacle. */
export type Sample = { rows: (string | null)[][] } | { obstacle: string };
