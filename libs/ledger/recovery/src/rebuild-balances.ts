import { NetChanges } from '@trueup/decide';
import { type Amount, subtract, ZERO } from '@trueup/money';
import { type Database, inSnapshot, queryPages, whileHolding } from '@trueup/postgres';
import { changeBalances, inWriteTransaction } from '@trueup/store';
import { finiteOrZero } from '@trueup/windows';
import { BALANCE_DIFFERENCES, type BalanceDifference } from './verify';

/**
 * Makes the balances what history says, and returns how many were wrong. The error in a balance
 * stays the same as entries arrive, so it is found in a snapshot and added while projectors run.
 */
export function rebuildBalances(ledger: Database): Promise<number> {
  return whileHolding(ledger, 'rebuild', async () => {
    // A balance that is not a number cannot be corrected by adding to it.
    await ledger.query(
      `UPDATE customer_balances SET current_balance = 0, version = version + 1
       WHERE current_balance <> ${finiteOrZero('current_balance')}`,
    );
    return inSnapshot(ledger, async (snapshot) => {
      let wrong = 0;
      for await (const page of queryPages<BalanceDifference>(snapshot, BALANCE_DIFFERENCES)) {
        await correct(ledger, page);
        wrong += page.length;
      }
      return wrong;
    });
  });
}

function correct(ledger: Database, differences: BalanceDifference[]): Promise<void> {
  const strays = differences.filter(({ due }) => due === null);
  // A writer that had read a balance before its removal would put the wrong figure back.
  return inWriteTransaction(ledger, strays.length > 0 ? 'history alone' : 'history', async (tx) => {
    const corrections = differences.map(({ customer_id: customerId, currency, held, due }) => ({
      customerId,
      currency,
      amount: subtract(due ?? ZERO, (held as Amount | null) ?? ZERO),
    }));
    await changeBalances(tx, new NetChanges(corrections));
    // One with no history goes, unless another writer has been at it since.
    for (const { customer_id: customerId, currency, version } of strays) {
      await tx.query(
        'DELETE FROM customer_balances WHERE customer_id = $1 AND currency = $2 AND version = $3::bigint + 1',
        [customerId, currency, version],
      );
    }
  });
}
