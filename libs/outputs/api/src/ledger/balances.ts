import { type Queryable, queryRows } from '@trueup/postgres';
import type { Balance, BalanceHistory } from '../shapes/customers';

export interface BalanceQuery {
  customer?: string;
  /** Any part of the id, in any case. */
  search?: string;
  currency?: string;
  at?: string;
  after?: [customer: string, currency: string];
  limit?: number;
}

/** An earlier balance is today's, less what came since, so only the later months are read. */
export function readBalances(db: Queryable, query: BalanceQuery): Promise<Balance[]> {
  const { customer, search, currency, at, after = [null, null], limit } = query;
  const pattern = search ? `%${search.replace(/[\\%_]/g, '\\$&')}%` : null;
  // Folding case takes most of a search's time, and digits have none.
  const like = search?.toLowerCase() === search?.toUpperCase() ? 'LIKE' : 'ILIKE';
  const since = `SELECT currency, sum(amount) AS amount FROM transaction_history
                 WHERE customer_id = chosen.customer_id COLLATE "C" AND occurred_at > $4 GROUP BY currency`;
  return queryRows(
    db,
    `WITH page AS (
       SELECT * FROM customer_balances
       WHERE ($1::text IS NULL OR customer_id = $1)
         AND ($2::text IS NULL OR customer_id ${like} $2)
         AND ($3::text IS NULL OR currency = $3)
         AND ($5::text IS NULL OR (customer_id, currency) > ($5, $6))
       ORDER BY customer_id, currency LIMIT $7)
     SELECT customer_id, currency, current_balance - coalesce(amount, 0) AS balance,
            last_updated, is_incomplete
     FROM page
     LEFT JOIN (SELECT * FROM (SELECT DISTINCT customer_id FROM page) chosen, LATERAL (${since}) since) later
       USING (customer_id, currency)
     ORDER BY customer_id, currency`,
    [customer, pattern, currency, at, ...after, limit],
  );
}

export function readBalanceHistory(
  db: Queryable,
  { customer, currency, timezone }: { customer: string; currency?: string; timezone: string },
): Promise<BalanceHistory['points']> {
  return queryRows(
    db,
    `SELECT day, currency, change, sum(change) OVER (PARTITION BY currency ORDER BY day) AS balance
     FROM (SELECT (occurred_at AT TIME ZONE $3)::date AS day, currency, sum(amount) AS change
           FROM transaction_history WHERE customer_id = $1 AND ($2::text IS NULL OR currency = $2)
           GROUP BY 1, 2) days
     ORDER BY day, currency`,
    [customer, currency, timezone],
  );
}
