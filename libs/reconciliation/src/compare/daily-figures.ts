import type { Amount } from '@trueup/money';
import { type Queryable, queryRows } from '@trueup/postgres';
import { eachFigure, type FIGURES, finiteOrZero, windowTotals } from '@trueup/revenue';
import type { LedgerAtCut } from './ledger-at-cut';
import type { Scope } from './scope';

export type DayFigures = Record<(typeof FIGURES)[number], Amount> & {
  day: string;
  currency: string;
};
export type SizedFigures = DayFigures & { size: string };

export function batchFigures(
  source: Queryable,
  postings: string,
  scope: Scope,
): Promise<DayFigures[]> {
  const total = (type: string) =>
    `coalesce(sum(amount) FILTER (WHERE transaction_type = '${type}'), 0)`;
  return queryRows(
    source,
    `SELECT *, gross - refunds - chargebacks AS net
     FROM (SELECT ${scope.dayOf('occurred_at')} AS day, currency, -${total('PAYMENT')} AS gross,
                  ${total('REFUND')} AS refunds, ${total('CHARGEBACK')} AS chargebacks,
                  count(*) FILTER (WHERE transaction_type = 'PAYMENT') AS payment_count
           FROM ${postings} posting
           WHERE transaction_type IN ('PAYMENT', 'REFUND', 'CHARGEBACK')
             AND amount IS NOT NULL AND occurred_at IS NOT NULL AND currency IS NOT NULL
           GROUP BY 1, 2) days`,
  );
}

/** What the windows of each size really hold for each day, as of the cut. */
export function realtimeFigures(ledger: LedgerAtCut, scope: Scope): Promise<SizedFigures[]> {
  return queryRows(
    ledger.tx,
    `SELECT window_size AS size, ${scope.dayOf('window_start')} AS day, currency,
            ${eachFigure((name) => `sum(${name}) AS ${name}`)}
     FROM (SELECT window_size, window_start, currency, ${eachFigure((name) => `${finiteOrZero(name)} AS ${name}`)}
           FROM revenue_windows
           UNION ALL
           SELECT window_size, window_start, currency, ${eachFigure((name) => `-${name}`)}
           FROM ${windowTotals(ledger.laterEntries(ledger.aggregated))} later) windows
     WHERE ${scope.includes('window_start')}
     GROUP BY 1, 2, 3`,
  );
}
