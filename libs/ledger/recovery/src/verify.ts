import { entriesThrough, readFollower } from '@trueup/followers';
import type { Amount } from '@trueup/money';
import { type Database, inSnapshot, type Queryable, queryRows } from '@trueup/postgres';
import { isRevalued, pendingRevaluations } from '@trueup/rates';
import {
  ALL_FIGURES,
  eachFigure,
  WINDOW_DAY,
  windowDifferences,
  WINDOWS_FOLLOWER,
} from '@trueup/windows';

/** As SQL: the balances that are not the sum of their history, or have no business existing. */
export const BALANCE_DIFFERENCES = `
  SELECT customer_id, currency, held.current_balance AS held, due.total AS due, held.version
  FROM customer_balances held
  FULL JOIN (SELECT customer_id COLLATE "default", currency, sum(amount) AS total
             FROM transaction_history GROUP BY 1, 2) due USING (customer_id, currency)
  WHERE held.current_balance IS DISTINCT FROM due.total`;

export interface BalanceDifference {
  customer_id: string;
  currency: string;
  /** Null where the balance is absent. It may be NaN. */
  held: string | null;
  /** Null where history has nothing for it. */
  due: Amount | null;
  version: string | null;
}

type WindowDifference = Record<'window_size' | 'window_start' | 'currency' | 'off_by', string>;

interface Listed<Row> {
  count: number;
  shown: Row[];
}

export interface Verification {
  balances: Listed<BalanceDifference>;
  windows: Listed<WindowDifference>;
  /** The windows are checked as far as the aggregator has got. */
  unaggregated_batches: number;
}

const SHOWN = 50;

/** Checks, at one moment, that balances and windows follow from history. */
export function verify(ledger: Database): Promise<Verification> {
  return inSnapshot(ledger, async (tx) => {
    const { position, head } = await readFollower(tx, WINDOWS_FOLLOWER);
    const offBy = eachFigure((name) => `'${name} ' || nullif(${name}, 0)`, ', ', ALL_FIGURES);
    const valued = entriesThrough(position, 'valued_entries');
    // Converted figures are not wrong while the aggregator has yet to come to their new rates.
    const pending = await pendingRevaluations(tx, WINDOWS_FOLLOWER);
    return {
      balances: await list<BalanceDifference>(tx, BALANCE_DIFFERENCES),
      windows: await list<WindowDifference>(
        tx,
        `SELECT window_size, window_start, currency, concat_ws(', ', ${offBy}) AS off_by
         FROM ${windowDifferences(valued, 'revenue_windows', ALL_FIGURES)} difference
         WHERE ${eachFigure((name) => `${name} <> 0`, ' OR ')}
            OR NOT ${isRevalued(pending, 'difference.currency', WINDOW_DAY)}`,
      ),
      unaggregated_batches: Number(head - position),
    };
  });
}

async function list<Row>(tx: Queryable, query: string): Promise<Listed<Row>> {
  const sql = `SELECT *, count(*) OVER ()::integer AS count FROM (${query}) found ORDER BY 1, 2 LIMIT ${SHOWN}`;
  const shown = await queryRows<Row & { count?: number }>(tx, sql);
  const count = shown[0]?.count ?? 0;
  for (const row of shown) delete row.count;
  return { count, shown };
}
