import type { TransactionType } from '@trueup/mapping';
import type { Amount } from '@trueup/money';
import type { Breach, Finding, Status, Total } from '@trueup/reconciliation';
import type { Entry } from '@trueup/store';

// These are the shapes of `trueup report reconciliation --json`.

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

export interface RepairMade {
  id: string;
  at: string;
  requested_by: string;
  run: string;
  /** Its entries dated in these days, and what they add to balances. */
  effects: { currency: string; entries: number; amount: Amount }[];
  projections_rebuilt: string[];
}

export interface AcceptanceMade {
  id: string;
  at: string;
  accepted_by: string;
  note: string;
  breaches: Pick<Breach, 'scope' | 'currency' | 'difference'>[];
}

export interface Warning {
  code:
    | 'not_checked'
    | 'days_running'
    | 'checked_too_early'
    | 'changed_since'
    | 'restated'
    | 'later_run_inconclusive'
    | 'later_run_differs'
    | 'findings_capped'
    | 'earlier_findings'
    | 'not_compared';
  message: string;
}

export interface Period {
  month: string;
  timezone: string;
  closed_at: string;
  closed_by: string;
  note: string | null;
  position: string;
}

export interface ReconciliationReport extends Omit<Figures, 'run'> {
  /** `match` and `within_tolerance` are given only where nothing casts doubt on the run. */
  status: Conclusion | 'not_checked' | 'check_again' | 'restated';
  warnings: Warning[];
  pipeline: string;
  from: string;
  to: string;
  timezone: string;
  generated_at: string;
  run: Check['run'] | null;
  /** Set if these days are a closed month, whose frozen figures the report then holds. */
  period: Period | null;
  /** The latest run over a closed month, if there has been one since the close. */
  recheck: Check['run'] | null;
  /** Since the month was closed. */
  restatements: Changes | null;
  /** Since the run, where the days are not a closed month. */
  unchecked_changes: Changes | null;
  repairs: RepairMade[];
  acceptances: AcceptanceMade[];
}
