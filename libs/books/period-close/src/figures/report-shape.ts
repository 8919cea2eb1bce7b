import type { TransactionType } from '@trueup/mapping';
import type { Amount } from '@trueup/money';
import type { Breach, Finding, Status, Total } from '@trueup/reconciliation';
import type { Entry } from '@trueup/store';

// `trueup report reconciliation --json` prints these, and `periods.figures` stores them.

export type Conclusion = Exclude<Status, 'inconclusive'>;

export interface DayTotal extends Total {
  /** Net revenue in the ledger, less that in the source. */
  difference: Amount;
}

export type CurrencyTotal = Omit<DayTotal, 'day'>;

/** What one run says of some of its days. */
export interface Check {
  run: {
    id: string;
    /** For these days alone. */
    status: Conclusion;
    requested_by: string;
    started_at: string;
    finished_at: string;
    from: string | null;
    to: string | null;
    position: string;
    /** Over all of its days. */
    finding_count: number;
    /** Listed findings dated before these days, which bear on the opening balances. */
    earlier_finding_count: number;
  };
  currency_totals: CurrencyTotal[];
  totals: DayTotal[];
  breaches: (Breach & { is_accepted: boolean })[];
  findings: Finding[];
  finding_count: number;
  /** False if a wider run found more than it kept, so that these days may have more. */
  is_finding_count_exact: boolean;
}

/** What customers owe in one currency. Opening plus the movements is closing. */
export interface RollForward {
  currency: string;
  opening: Amount;
  movements: Record<TransactionType, Amount>;
  closing: Amount;
  net_revenue: Amount;
}

/** What closing a month freezes. */
export interface Figures extends Check {
  roll_forward: RollForward[];
}

/** The entries after a position that are dated in some days or before them. */
export interface Changes {
  entry_count: number;
  /** The latest ones. */
  entries: (Entry & { moves_opening_balance: boolean })[];
  /** What all of them add to the figures. */
  effect: RollForward[];
  /** The figures as they now stand. */
  roll_forward: RollForward[];
}

export interface Period {
  month: string;
  timezone: string;
  closed_at: string;
  closed_by: string;
  note: string | null;
  position: string;
}
