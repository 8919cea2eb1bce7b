import type { Fields, Rejection, TableMapping } from '@trueup/mapping';
import type { Marks, Streamed, Version } from './position';

/** Where a change came from, kept with every entry and dead letter. */
export interface Origin {
  kind: 'kafka' | 'file' | 'replay' | 'repair' | 'restatement';
  /** The topic or the file. */
  name: string | null;
  /** The Kafka partition, or the id of an imported file. */
  partition: number | null;
  /** The Kafka offset, the line, or the id of the dead letter or the operator's action. */
  offset: bigint;
}

/** The bytes that were received, for the dead letter that they may become. */
export interface Message {
  origin: Origin;
  key: Buffer | null;
  value: Buffer | null;
}

interface RowEvent {
  source: TableMapping;
  key: string;
  message: Message;
}

/** A version of one row. A column missing from `fields` keeps its stored value. */
export interface RowVersion extends RowEvent, Version {
  action: 'upsert' | 'delete' | 'truncate';
  fields: Fields;
  committedAt: string | null;
  /** The source's INSERT, as opposed to an update or a row read from the table. */
  isInsert?: boolean;
  /** The key before a key change, whose row holds the values that the event left out. */
  formerKey?: string;
  /** For a reread: the row's marks from before the source was read. */
  expectedMarks?: Marks;
}

/** The stored version of a row, to be judged again under today's mapping, hints and parents. */
export interface Reevaluation extends RowEvent {
  action: 'retry';
  /** Null withdraws the row, once its table has left the mapping. */
  fields: Fields | null;
  revision: number;
  /** The change to a parent that called for it. Its entries belong to that source transaction. */
  cause?: RowVersion;
}

export type Change = RowVersion | Reevaluation;

export interface Truncation extends Version {
  action: 'truncate-table';
  source: TableMapping;
  position: Streamed;
  committedAt: string | null;
  message: Message;
}

/** A message that says nothing usable about any row. */
export interface Unusable {
  action: 'unusable';
  sourceName: string | null;
  key: string | null;
  rejection: Rejection;
  message: Message;
  /** Of a file's row that could be read. Its dead letter keeps these, hashed and cut. */
  fields?: Fields;
}

/** Anything that the write path takes. */
export type LedgerInput = Change | Truncation | Unusable;
