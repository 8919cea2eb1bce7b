import type { Alert } from '@trueup/alerts';
import type { LedgerInput } from '@trueup/ledger';
import type { Halt, Progress } from '@trueup/store';

/** A run of one partition's messages, decoded. Batches are made of whole pieces. */
export interface Piece {
  /** Null for the heartbeat's topic. */
  sourceName: string | null;
  fromOffset: bigint;
  progress: Progress;
  inputs: LedgerInput[];
  messages: number;
  bytes: number;
  alerts: Alert[];
  /** The partition stops after this piece. */
  halt?: Halt;
}
