import type { DayRange } from '@trueup/calendar';
import type { Config } from '@trueup/config';
import type { Reread } from '@trueup/decide';
import type { Fields, SourceMapping, TableMapping, TransactionType } from '@trueup/mapping';
import type { Amount } from '@trueup/money';
import type { RowDigests } from '@trueup/row-digests';

/** The mapped rows, read directly and not from the stream. */
export interface Rows {
  /** Refuses a mapping that does not fit its table. */
  table(mapping: TableMapping): Promise<MappedTable>;
  /** What a table would post. Refuses a key that repeats, in it or in a parent. */
  summarize(config: Config, mapping: SourceMapping, sampleRows: number): Promise<TableSummary>;
  /** Holds one snapshot of what the mapping posts on these days, or on all, while `work` runs. */
  inSnapshot<T>(range: DayRange | null, work: (snapshot: Snapshot) => Promise<T>): Promise<T>;
}

export interface MappedTable {
  mapping: TableMapping;
  read(keys: string[]): Promise<RereadRows>;
  /** Hands `visit` every key of the table, a page at a time. */
  visitKeys(visit: (keys: string[]) => Promise<void>): Promise<void>;
}

export interface RereadRows {
  position: Reread;
  /** With their parents' columns. A key that is absent here is not in the source. */
  rows: Map<string, Fields>;
}

export interface PostingTotal {
  type: TransactionType;
  currency: string;
  rows: string;
  /** The effect on what customers owe. */
  amount: Amount;
  firstDay: string;
  lastDay: string;
}

export interface TableSummary {
  /** Those that the mapping leaves out too. */
  rowCount: bigint;
  totals: (PostingTotal & { isUsable: boolean })[];
  /** By key: more rows than were asked for, with one from each of the totals. */
  samples: Map<string, Fields>;
}

export interface DayFigures extends Record<
  'gross' | 'refunds' | 'chargebacks' | 'net' | 'payment_count',
  Amount
> {
  day: string;
  currency: string;
}

/**
 * The source at one instant. It works out its figures by itself, with none of the projector's
 * arithmetic. Until one is asked for, it holds no lock on any table.
 */
export interface Snapshot {
  /** As SQL for the ledger, over the columns that say where a streamed change came from. */
  couldNotSee(columns: { position: string; transaction: string }): string;
  /** For the reads that follow. */
  setTimeouts(timeouts: { statementMs: number; lockMs: number }): Promise<void>;
  dailyFigures(): Promise<DayFigures[]>;
  digests: RowDigests;
  /** Whether the connector has since sent rows again beside its stream, which no fence waits for. */
  hasConnectorResent(): Promise<boolean>;
}
