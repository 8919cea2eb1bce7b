import {
  asFollower,
  catchUp,
  customerTotals,
  entriesBetween,
  entriesThrough,
  ONE_ENTRY,
  readFollower,
} from '@trueup/followers';
import type { Database, Queryable } from '@trueup/postgres';
import { entriesRevalued, pendingRevaluations, REVALUATIONS } from '@trueup/rates';
import { IS_REVENUE, IS_UNVALUED } from './window-sql';

/** A follower of its own, so that it can take long steps and no window waits for it. */
export const SPEND_FOLLOWER = 'customer spend';

const SPEND = customerTotals('customer_spend', {
  figures: {
    spend: '-reporting_amount',
    payment_count: `CASE WHEN transaction_type = 'PAYMENT' THEN ${ONE_ENTRY} END`,
    unvalued_count: `CASE WHEN ${IS_UNVALUED} THEN ${ONE_ENTRY} END`,
  },
  where: IS_REVENUE,
});

/** As SQL: what some valued entries add to each customer's net payments. */
export const spendOf = SPEND.of;

/** As SQL, for use in the same snapshot: each customer's spend, with what the follower has yet to read. */
export async function lifetimeSpend(tx: Queryable): Promise<string> {
  const { position, head } = await readFollower(tx, SPEND_FOLLOWER);
  if (position === head) return 'customer_spend';
  return SPEND.plus(entriesBetween(position, head, 'valued_entries'));
}

/** Whether some of the stored figures are at rates that have since changed. */
export async function isSpendRevaluing(db: Queryable): Promise<boolean> {
  const { after, through } = await pendingRevaluations(db, SPEND_FOLLOWER);
  return after !== through && (await readFollower(db, SPEND_FOLLOWER)).position > 0n;
}

/** Brings `customer_spend` up to date with rates and history, and counts the new entries. */
export async function updateSpend(ledger: Database): Promise<number> {
  await revalueSpend(ledger);
  return catchUp(ledger, { name: SPEND_FOLLOWER }, (tx, { after, through }) =>
    tx.query(SPEND.add(entriesBetween(after, through, 'valued_entries'))),
  );
}

/** Old values are not kept, so whoever has an entry on a revalued day is summed anew. */
export async function revalueSpend(ledger: Database): Promise<void> {
  await catchUp(ledger, { name: SPEND_FOLLOWER, feed: REVALUATIONS }, async (tx, step) => {
    const { position } = await readFollower(tx, SPEND_FOLLOWER);
    const entries = `(SELECT * FROM ${entriesThrough(position, 'valued_entries')} held
                      WHERE customer_id IN (SELECT customer_id FROM ${entriesRevalued(step)} revalued))`;
    if (position > 0n) await tx.query(SPEND.replace(entries));
  });
}

/** Makes anew as much of it as the follower had reached. */
export function rebuildSpend(ledger: Database): Promise<void> {
  return asFollower(ledger, SPEND_FOLLOWER, async (tx, { position }) => {
    await tx.query('DELETE FROM customer_spend');
    await tx.query(SPEND.add(entriesThrough(position, 'valued_entries')));
  });
}
