import type { Alert } from '@trueup/alerts';
import type { Reread } from '@trueup/decide';

/** The source's log of changes, and how far connectors have read it. */
export interface Stream {
  /** This database's slots, whoever reads them. */
  slots(): Promise<Slot[]>;
  feedingSlots(): Promise<FeedingSlots>;
  /** Drops our connector's slot, if there is one. */
  dropSlot(): Promise<void>;
  /** Whether it was ever prepared for our own connector, as against one of the user's. */
  isPrepared(): Promise<boolean>;
  /** Whether any connector has a session, as one has while it takes its first snapshot. */
  hasConnectorSession(): Promise<boolean>;
  /** Those of our connector's settings that depend on the kind of source. */
  connectorSettings(): Record<string, string>;
  /** For the source's owner to run: what removes our slot, and what removes all else of ours. */
  removalSql(): { slot: string; rest: string[] };

  currentPosition(): Promise<StreamPosition>;
  /** Commits a change for our connector to confirm. */
  heartbeat(): Promise<void>;
  /** Asks our connector for a blocking snapshot of the tables that match. It holds the stream up. */
  requestSnapshot(tablePatterns: string[]): Promise<StreamPosition>;
  fence(): Fence;
  /** Whether this is still the log that the ledger has been reading. */
  checkContinuity(known: KnownSource): Promise<Continuity>;
}

/** A connector's place in the log, for which the source keeps all that follows. */
export interface Slot {
  name: string;
  isActive: boolean;
  /** False while it is being made, which waits for the source's open transactions. */
  isReady: boolean;
  /** The server has removed changes that the slot still needed. */
  isLost: boolean;
  retainedBytes: string | null;
  /** What the connector has yet to confirm. */
  unconfirmedBytes: string | null;
}

/** The slots that feed the pipeline's topics. */
export interface FeedingSlots {
  slots: Slot[];
  /** The name of our own connector's slot, if the source was prepared for one. */
  own?: string;
  /** Why they are not all streaming. */
  problem?: string;
}

export interface StreamPosition {
  /** Whether our connector has put all changes up to here in Kafka. */
  isConfirmed(): Promise<boolean>;
  /** Whether a row was read at this position or after it. */
  precedes(read: Reread): boolean;
}

/** Passes once all that the source had committed when it was first asked is in Kafka. */
export interface Fence {
  /** Undefined once it has passed, else what it is waiting for. */
  obstacle(): Promise<string | undefined>;
}

/** What the ledger has stored of its source. */
export interface KnownSource {
  system: string | null;
  /** The last commit seen in each partition. */
  commits: (bigint | null)[];
}

export interface Continuity extends FeedingSlots {
  /** What to store as the `system`, where none is known yet. */
  newSystem?: string;
  alert?: Alert;
}
