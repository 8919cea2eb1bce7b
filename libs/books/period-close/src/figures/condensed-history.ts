import { END_OF_HISTORY, entriesBetween, entriesThrough } from '@trueup/followers';
import type { Queryable } from '@trueup/postgres';
import { areBalancesProven } from '@trueup/reconciliation';
import type { ReportDays } from './report-days';

/**
 * As SQL: history through a position, for a roll-forward. Where the balances are known to equal
 * history, the years before the days become one entry a currency: the balances, less all the rest.
 */
export async function condensedHistory(
  db: Queryable,
  days: ReportDays,
  position = END_OF_HISTORY,
): Promise<string> {
  const entries = entriesThrough(position);
  if (!(await areBalancesProven(db))) return entries;
  const isOld = days.beginWellAfter('occurred_at');
  return `(
    SELECT currency, transaction_type, amount, occurred_at FROM ${entries} entry WHERE NOT ${isOld}
    UNION ALL
    SELECT currency, NULL, sum(amount), '-infinity'
    FROM (SELECT currency, current_balance AS amount FROM customer_balances
          UNION ALL SELECT currency, -amount FROM transaction_history WHERE NOT ${isOld}
          UNION ALL SELECT currency, -amount FROM ${entriesBetween(position, END_OF_HISTORY)} later WHERE ${isOld}) parts
    GROUP BY currency)`;
}
