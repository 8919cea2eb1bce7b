import type { Fault } from '@trueup/errors';
import type { TableMapping } from '@trueup/mapping';
import type { Slot } from './stream';

/** The source's server as our role finds it. Only `prepare` changes anything. */
export interface Server {
  /** Such as "Postgres 18.1". */
  product: string;
  database: string;
  role: string;

  /** What keeps it from streaming changes, and from having room for a connector of ours. */
  checkStreaming(options: { ownsConnector: boolean }): Promise<Fault[]>;
  checkTables(mappings: TableMapping[]): Promise<CheckedTables>;
  /** Looks for a repeated key in at most so many rows, if our role may read them. */
  checkUniqueKey(mapping: TableMapping, mostRows: number): Promise<Fault[]>;
  /** What a publication of our name, made beforehand, leaves out. */
  checkPublication(tables: CheckedTable[]): Promise<Fault[]>;
  /** For reading the tables. With `changes`, also for making those and running our connector. */
  checkPrivileges(tables: CheckedTable[], changes?: SourceChange[]): Promise<Privileges>;
  /** How much log these slots make it keep. `feeding` names those of this pipeline. */
  checkRetention(slots: Slot[], feeding: string[]): Promise<Retention>;

  /** What it lacks for our connector to stream these tables. */
  plan(tables: CheckedTable[]): Promise<SourceChange[]>;
  /** Makes those changes, having first said what. Returns the tables that it did not stream before. */
  prepare(tables: CheckedTable[], report: (step: string) => void): Promise<TableMapping[]>;
}

export interface CheckedTable {
  mapping: TableMapping;
  /** The table's own columns that the ledger reads. */
  columns: string[];
  /** Its primary key would not keep a mapped row in one Kafka partition. */
  needsRekeying: boolean;
  isPartitioned: boolean;
  hasGenerated: boolean;
  /** Mapped columns that are nullable and have a default. */
  defaulted: string[];
}

export interface CheckedTables {
  /** Those that exist, with every mapped column. */
  tables: CheckedTable[];
  /** What is missing, or of a type that cannot serve. */
  columnFaults: Fault[];
  /** Why changes would not tell us enough, or why updates would fail once published. */
  keyFaults: Fault[];
}

export interface SourceChange {
  /** Reads on from "is to", such as "create the schema trueup_cdc". */
  what: string;
  sql: string;
  /** Whether the role of TRUEUP_SOURCE_URL may do it. */
  isAllowed: boolean;
}

export interface Privileges {
  faults: Fault[];
  /** The changes and the missing grants, as one transaction for a DBA. Empty if there are none. */
  script: string;
}

export interface Retention {
  summary: string;
  failures: Fault[];
  warnings: Fault[];
}
