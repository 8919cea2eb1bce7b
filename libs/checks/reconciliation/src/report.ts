import type { DayRange } from '@trueup/calendar';
import type { Amount } from '@trueup/money';

// These are the shapes of `trueup reconcile --json`, hence the style of the names of their members.

export type Status = 'match' | 'within_tolerance' | 'mismatch' | 'inconclusive';

export interface Pair {
  realtime: Amount;
  batch: Amount;
}

/** One business day in one currency. The pair itself is net revenue, from the daily window. */
export interface Total extends Pair {
  day: string;
  currency: string;
  gross: Pair;
  refunds: Pair;
  chargebacks: Pair;
  payment_count: Pair;
}

/** What a finding adds to the ledger's side, against the source's. */
export interface Effect {
  day: string | null;
  currency: string;
  customer_id: string | null;
  net: Amount;
  balance: Amount;
}

export type Values = Record<string, string | null>;

export interface Finding {
  source_table: string;
  source_key: string;
  kind: 'missing' | 'extra' | 'different' | 'held';
  customer_id: string | null;
  cause: 'held' | 'never_received' | 'deleted_unseen' | 'projection_altered';
  explanation: string;
  realtime: Values | null;
  batch: Values | null;
  fields: string[];
  effects: Effect[];
}

/** A difference beyond the tolerance. */
export interface Breach {
  /** A business day, or "balances". */
  scope: string;
  currency: string;
  difference: Amount;
  /** What the difference is measured against. */
  batch: Amount;
  percent: string | null;
  /** What a run must cover to see all of it. Null where every run does. */
  days: DayRange | null;
}

export interface Report {
  status: Status;
  /** Why the run is inconclusive. */
  reason?: string;
  from: string | null;
  to: string | null;
  totals: Total[];
  breaches: Breach[];
  /** The largest ones. `finding_count` counts them all. */
  findings: Finding[];
  finding_count: number;
  /** The position in history at which the ledger was read. */
  position?: string;
  /** How many cuts were compared. A difference takes at least two. */
  cuts?: number;
  fence_ms: number;
  compare_ms: number;
}

export interface Run extends Report {
  id: string;
  requested_by: string;
  started_at: string;
  finished_at: string;
}
