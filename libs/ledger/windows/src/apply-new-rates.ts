import type { Database } from '@trueup/postgres';
import { isSpendRevaluing, revalueSpend } from './customer-spend';
import { followRates } from './update-windows';

/** Does what the aggregator would about changed rates, for a command that cannot count on one. */
export async function applyNewRates(ledger: Database): Promise<void> {
  await followRates(ledger);
  if (await isSpendRevaluing(ledger)) await revalueSpend(ledger);
}
