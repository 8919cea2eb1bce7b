import { type BalanceChange, balanceKey, netBalanceChanges } from '@trueup/ledger';
import { type Amount, sum, ZERO } from '@trueup/money';
import { type Columns, type Connection, queryRows, unnest } from '@trueup/postgres';

const MAX_ROUNDS = 5;

const KEY_COLUMNS: Columns<BalanceChange> = {
  customer_id: ['text', ({ customerId }) => customerId],
  currency: ['text', ({ currency }) => currency],
};

interface Balance extends BalanceChange {
  version: string;
}

/** Adds to balances optimistically, once each, and returns how many versions had moved on. */
export async function changeBalances(
  tx: Connection,
  changes: Iterable<BalanceChange>,
): Promise<number> {
  let pending = netBalanceChanges(changes);
  let conflicts = 0;
  for (let round = 1; pending.length > 0; round++) {
    if (round > MAX_ROUNDS) throw new Error(`Balances still conflicted after ${MAX_ROUNDS} rounds`);
    const read = await readBalances(tx, pending);
    const written = await writeIfUnchanged(
      tx,
      pending.map((change) => {
        const { amount, version } = read.get(balanceKey(change)) ?? { amount: ZERO, version: '0' };
        return { ...change, amount: sum([amount, change.amount]), version };
      }),
    );
    pending = pending.filter((change) => !written.has(balanceKey(change)));
    conflicts += pending.length;
  }
  return conflicts;
}

async function readBalances(
  tx: Connection,
  wanted: BalanceChange[],
): Promise<Map<string, Balance>> {
  const { given, values } = unnest(KEY_COLUMNS, wanted);
  const balances = await queryRows<Balance & { amount: Amount }>(
    tx,
    `SELECT stored.* FROM ${given},
     LATERAL (SELECT customer_id AS "customerId", currency, current_balance AS amount, version
              FROM customer_balances
              WHERE customer_id = given.customer_id AND currency = given.currency LIMIT 1) stored`,
    values,
  );
  return new Map(balances.map((balance) => [balanceKey(balance), balance]));
}

/**
 * One upsert takes new and old balances in the same sorted order, so writers cannot deadlock.
 * It also locks a row whose version has moved on, so the next round cannot lose.
 */
async function writeIfUnchanged(tx: Connection, balances: Balance[]): Promise<Set<string>> {
  const { given, values } = unnest<Balance>(
    {
      ...KEY_COLUMNS,
      balance: ['numeric', ({ amount }) => amount],
      expected: ['bigint', ({ version }) => version],
    },
    balances,
  );
  const written = await queryRows<BalanceChange>(
    tx,
    `INSERT INTO customer_balances AS stored (customer_id, currency, current_balance, version, is_incomplete)
     SELECT customer_id, currency, balance, expected + 1,
            EXISTS (SELECT FROM dead_letters letter
                    WHERE letter.resolved_at IS NULL AND letter.customer_id = given.customer_id
                      AND coalesce(letter.currency, given.currency) = given.currency)
     FROM ${given}
     ON CONFLICT (customer_id, currency) DO UPDATE
       SET current_balance = excluded.current_balance, version = excluded.version,
           is_incomplete = excluded.is_incomplete, last_updated = now()
       WHERE stored.version = excluded.version - 1
     RETURNING customer_id AS "customerId", currency`,
    values,
  );
  return new Set(written.map(balanceKey));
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
