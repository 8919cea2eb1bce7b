import type { BalanceChange, NetChanges } from '@trueup/decide';
import { type Columns, type Connection, type Queryable, queryRows, unnest } from '@trueup/postgres';

const MAX_ROUNDS = 5;

const COLUMNS: Columns<BalanceChange> = {
  customer_id: ['text', ({ customerId }) => customerId],
  currency: ['text', ({ currency }) => currency],
  amount: ['numeric', ({ amount }) => amount],
};

/** Adds to balances optimistically, once each, and returns how many versions had moved on. */
export async function changeBalances(tx: Connection, changes: NetChanges): Promise<number> {
  let pending = changes.inLockOrder();
  let conflicts = 0;
  for (let round = 1; pending.length > 0; round++) {
    if (round > MAX_ROUNDS) throw new Error(`Balances still conflicted after ${MAX_ROUNDS} rounds`);
    pending = await addIfUnchanged(tx, pending);
    conflicts += pending.length;
  }
  return conflicts;
}

/**
 * Reads each balance and writes it where its version still stands. Returns the changes that lost.
 * One upsert takes new and old balances in the same sorted order, so writers cannot deadlock.
 * It also locks a row whose version has moved on, so the next round cannot lose.
 */
function addIfUnchanged(tx: Connection, changes: BalanceChange[]): Promise<BalanceChange[]> {
  const { given, values } = unnest(COLUMNS, changes);
  return queryRows(
    tx,
    `WITH written AS (
       INSERT INTO customer_balances AS stored (customer_id, currency, current_balance, version, is_incomplete)
       SELECT customer_id, currency, coalesce(current_balance, 0) + amount, coalesce(version, 0) + 1,
              EXISTS (SELECT FROM dead_letters letter
                      WHERE letter.resolved_at IS NULL AND letter.customer_id = given.customer_id
                        AND coalesce(letter.currency, given.currency) = given.currency)
       FROM ${given}
       LEFT JOIN LATERAL (SELECT current_balance, version FROM customer_balances
                          WHERE customer_id = given.customer_id AND currency = given.currency LIMIT 1) seen ON true
       ON CONFLICT (customer_id, currency) DO UPDATE
         SET current_balance = excluded.current_balance, version = excluded.version,
             is_incomplete = excluded.is_incomplete, last_updated = now()
         WHERE stored.version = excluded.version - 1
       RETURNING customer_id, currency)
     SELECT customer_id AS "customerId", currency, amount FROM ${given}
     WHERE (SELECT count(*) FROM written) < ${changes.length}
       AND NOT EXISTS (SELECT FROM written WHERE (customer_id, currency) = (given.customer_id, given.currency))`,
    values,
  );
}

/** Changes of zero to these customers' balances. Writing them refreshes `is_incomplete`. */
export function touchesOf(tx: Connection, customerIds: string[]): Promise<BalanceChange[]> {
  if (customerIds.length === 0) return Promise.resolve([]);
  return queryRows<BalanceChange>(
    tx,
    `SELECT customer_id AS "customerId", currency, 0::numeric AS amount
     FROM customer_balances WHERE customer_id = ANY($1)`,
    [customerIds],
  );
}

/** Sets to zero each balance that is NaN or infinite, since no addition can correct one. */
export async function resetInvalidBalances(db: Queryable): Promise<void> {
  await db.query(
    'UPDATE customer_balances SET current_balance = 0, version = version + 1 WHERE NOT abs(current_balance) < 1e300',
  );
}

/** Does nothing if the balance has another version by now. */
export async function deleteBalance(
  tx: Connection,
  customerId: string,
  currency: string,
  version: bigint,
): Promise<void> {
  await tx.query(
    'DELETE FROM customer_balances WHERE customer_id = $1 AND currency = $2 AND version = $3',
    [customerId, currency, version],
  );
}
