import { type Amount, sum } from '@trueup/money';
import { type Queryable, queryRows, type DayScope } from '@trueup/postgres';
import { eachFigure, FIGURES, finiteOrZero, windowTotals } from '@trueup/windows';
import type { LedgerAtCut } from './ledger-at-cut';

export type DayFigures = Record<(typeof FIGURES)[number], Amount> & {
  day: string;
  currency: string;
};
export type SizedFigures = DayFigures & { size: string };

export function batchFigures(
  source: Queryable,
  postings: string,
  scope: DayScope,
): Promise<DayFigures[]> {
  const total = (type: string, column = 'amount') =>
    `coalesce(sum(${column}) FILTER (WHERE transaction_type = '${type}'), 0)`;
  // OFFSET keeps the filters on these few sums, where Postgres would test every row with them.
  const byType = `
    SELECT ${scope.dayOf('occurred_at')} AS day, currency, transaction_type,
           sum(amount) AS amount, count(amount) AS postings
    FROM ${postings} posting GROUP BY 1, 2, 3 OFFSET 0`;
  return queryRows(
    source,
    `SELECT *, gross - refunds - chargebacks AS net
     FROM (SELECT day, currency, -${total('PAYMENT')} AS gross,
                  ${total('REFUND')} AS refunds, ${total('CHARGEBACK')} AS chargebacks,
                  ${total('PAYMENT', 'postings')} AS payment_count
           FROM (${byType}) by_type
           WHERE transaction_type IN ('PAYMENT', 'REFUND', 'CHARGEBACK')
             AND amount IS NOT NULL AND day IS NOT NULL AND currency IS NOT NULL
           GROUP BY 1, 2) days`,
  );
}

/** What the windows should hold for each day of the sources that files feed. */
export function fileFigures(ledger: LedgerAtCut, scope: DayScope): Promise<DayFigures[]> {
  const entries = `(SELECT * FROM ${ledger.entriesFromFiles} entry WHERE ${scope.includes('occurred_at')})`;
  return queryRows(
    ledger.tx,
    `SELECT ${scope.dayOf('window_start')} AS day, currency, ${eachFigure((name) => name)}
     FROM ${windowTotals(entries)} windows
     WHERE window_size = '1d' AND (${eachFigure((name) => `${name} <> 0`, ' OR ')})`,
  );
}

/** One set of figures for each day and currency. */
export function addUpFigures(figures: DayFigures[]): DayFigures[] {
  const totals = new Map<string, DayFigures>();
  for (const one of figures) {
    const total = totals.get(one.day + one.currency);
    if (total) for (const name of FIGURES) total[name] = sum([total[name], one[name]]);
    else totals.set(one.day + one.currency, { ...one });
  }
  return [...totals.values()];
}

/** What the windows of each size really hold for each day, as of the cut. */
export function realtimeFigures(ledger: LedgerAtCut, scope: DayScope): Promise<SizedFigures[]> {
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
