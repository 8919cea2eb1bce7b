import type { Alert } from '@trueup/alerts';
import type { LedgerInput } from '@trueup/decide';
import type { Halt, Progress } from '@trueup/store';

/** A run of one partition's messages, decoded. Batches are made of whole chunks. */
export interface DecodedChunk {
  /** Null for the heartbeat's topic. */
  sourceName: string | null;
  fromOffset: bigint;
  progress: Progress;
  inputs: LedgerInput[];
  messages: number;
  bytes: number;
  alerts: Alert[];
  /** The partition stops after this chunk. */
  halt?: Halt;
}
