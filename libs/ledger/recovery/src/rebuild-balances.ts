import { NetChanges } from '@trueup/decide';
import { type Amount, subtract, ZERO } from '@trueup/money';
import { type Database, inSnapshot, queryPages, whileHolding } from '@trueup/postgres';
import {
  changeBalances,
  deleteBalance,
  inWriteTransaction,
  resetInvalidBalances,
} from '@trueup/store';
import { BALANCE_DIFFERENCES, type BalanceDifference } from './verify';

/**
 * Makes the balances what history says, and returns how many were wrong. The error in a balance
 * stays the same as entries arrive, so it is found in a snapshot and added while projectors run.
 */
export function rebuildBalances(ledger: Database): Promise<number> {
  return whileHolding(ledger, 'rebuild', async () => {
    await resetInvalidBalances(ledger);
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
    // One with no history goes, unless another writer has changed it since our correction.
    for (const { customer_id: customerId, currency, version } of strays) {
      if (version !== null) await deleteBalance(tx, customerId, currency, BigInt(version) + 1n);
    }
  });
}
