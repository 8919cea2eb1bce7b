/** Every pipeline has this follower, so it is behind even before it has stored a position. */
export const AGGREGATOR = 'aggregator';

export interface FollowerLag {
  name: string;
  position: string;
  batches: number;
  entries: number;
  /** The age of the oldest entry that it has yet to read. */
  seconds: number;
  /** Only commands have moved it, such as a nightly `trueup archive`, so it is often behind. */
  isOccasional: boolean;
}

/** What the ledger alone can tell of a pipeline's health. Null is for what has never happened. */
export interface Health {
  /** Since a change or a heartbeat last reached the ledger. */
  silenceSeconds: number | null;
  heartbeatAgeSeconds: number | null;
  /** Since the last reconciliation, in a pipeline that has had them on a schedule. */
  uncheckedSeconds: number | null;
  followers: FollowerLag[];
  /** The source is empty for messages that named none. */
  openLetters: { source: string; count: number }[];
}
