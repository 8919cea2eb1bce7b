/** Each cause has one incident at a time, and a section of the runbook under its name. */
export type Cause =
  | 'books_differ'
  | 'reconciliation_inconclusive'
  | 'reconciliation_overdue'
  | 'pipeline_stalled'
  | 'follower_stalled'
  | 'ledger_unavailable'
  | 'offsets_lost'
  | 'partitions_changed'
  | 'slot_lost'
  | 'lsn_reset'
  | 'column_lost'
  | 'events_flattened'
  | 'dead_letter_flood'
  | 'test';

export interface Alert {
  cause: Cause;
  summary: string;
  details: Record<string, unknown>;
  /** The command to run, or the thing to look at. */
  nextStep: string;
}

/** An alert opening, growing or ending, as a channel is told of it. */
export interface Notice extends Alert {
  action: 'trigger' | 'resolve';
  /** The same for every try at delivering this notice. */
  id: string;
  openedAt: string;
}
