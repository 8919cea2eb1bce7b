import type { DayRange } from '@trueup/calendar';
import type { BalanceChange } from '@trueup/decide';
import type { Amount } from '@trueup/money';
import { queryRows, unnest } from '@trueup/postgres';
import { finiteOrZero } from '@trueup/windows';
import type { FindingsCollector } from './findings-collector';
import type { LedgerAtCut } from './ledger-at-cut';

export interface BalanceDrift {
  currency: string;
  /** The sum over customers of the absolute difference. */
  difference: Amount;
  /** The sum of the source's absolute balances. */
  batch: Amount;
  /** The days of the rows behind it. Null if it comes from none, or from rows with no day. */
  days: DayRange | null;
}

/** Every balance against the source's, which is ours less its error, so none crosses the wire. */
export async function balanceDrift(
  ledger: LedgerAtCut,
  { balanceErrors, balanceDays }: FindingsCollector,
): Promise<BalanceDrift[]> {
  const { given, values } = unnest<BalanceChange>(
    {
      customer_id: ['text', ({ customerId }) => customerId],
      currency: ['text', ({ currency }) => currency],
      amount: ['numeric', ({ amount }) => amount],
    },
    [...balanceErrors.values()],
  );
  const drifts = await queryRows<Omit<BalanceDrift, 'days'>>(
    ledger.tx,
    `SELECT currency, sum(abs(error)) AS difference, sum(abs(realtime - error)) AS batch
     FROM (SELECT currency, sum(realtime) AS realtime, sum(error) AS error
           FROM (SELECT customer_id, currency, ${finiteOrZero('current_balance')} AS realtime, 0 AS error FROM customer_balances
                 UNION ALL SELECT customer_id, currency, -amount, 0 FROM ${ledger.laterEntries(ledger.head)} later
                 UNION ALL SELECT customer_id, currency, 0, amount FROM ${given}) sides
           GROUP BY currency, customer_id) balances
     GROUP BY currency ORDER BY currency`,
    values,
  );
  return drifts.map((drift) => ({ ...drift, days: balanceDays.get(drift.currency) ?? null }));
}
