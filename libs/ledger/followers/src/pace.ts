/** When a piece of repeated work runs. A `Schedule` applies it. */
export interface Pace {
  /** The pause after a run. */
  pauseMs: number;
  /** A run of at least this size has left more work behind, so it has this pause instead. */
  backlog?: { size: number; pauseMs: number };
  /** For work that grows with the ledger: pause this many times as long as the run took. */
  pauseFactor?: number;
  /** For work that no balance or window waits for: do not run while a writer has a backlog. */
  yieldsToWriters?: boolean;
  /** Runs only once the ledger has changed. */
  onChange?: {
    /** As SQL: values that change whenever there is likely to be work. */
    of: string[];
    /** How long the values must have stayed the same. */
    quietMs: number;
    /** The interval between runs while they keep changing. */
    busyEveryMs: number;
    /** The interval between runs while they do not change at all. */
    idleEveryMs: number;
  };
  /** The backoff after a failure. Without it, failed work is due again at once. */
  retry?: { firstMs: number; longestMs: number };
}
