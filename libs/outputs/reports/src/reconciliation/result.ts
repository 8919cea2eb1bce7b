import type { Amount } from '@trueup/money';
import type { Changes, Check, Conclusion, Figures, Period } from '@trueup/period-close';
import type { Breach } from '@trueup/reconciliation';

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

/** The JSON of `trueup report reconciliation`. */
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
