import {
  asFollower,
  catchUp,
  entriesBetween,
  entriesThrough,
  readFollower,
} from '@trueup/followers';
import type { Database, Queryable } from '@trueup/postgres';
import { entriesRevalued, pendingRevaluations, REVALUATIONS } from '@trueup/rates';
import { IS_REVENUE, IS_UNVALUED, ONE_ENTRY } from './window-sql';

/** A follower of its own, so that it can take long steps and no window waits for it. */
const SPEND_FOLLOWER = 'customer spend';

const FIGURES = ['spend', 'payment_count', 'unvalued_count'];

/** As SQL: what some valued entries add to each customer's net payments. */
export const spendOf = (entries: string): string => `(
  SELECT customer_id, coalesce(-sum(reporting_amount), 0) AS spend,
         coalesce(sum(${ONE_ENTRY}) FILTER (WHERE transaction_type = 'PAYMENT'), 0) AS payment_count,
         coalesce(sum(${ONE_ENTRY}) FILTER (WHERE ${IS_UNVALUED}), 0) AS unvalued_count
  FROM ${entries} entry WHERE ${IS_REVENUE} GROUP BY 1)`;

/** As SQL, for use in the same snapshot: each customer's spend, with what the follower has yet to read. */
export async function lifetimeSpend(tx: Queryable): Promise<string> {
  const { position, head } = await readFollower(tx, SPEND_FOLLOWER);
  if (position === head) return 'customer_spend';
  return `(SELECT customer_id, ${FIGURES.map((name) => `sum(${name}) AS ${name}`).join(', ')}
           FROM (TABLE customer_spend UNION ALL ${spendOf(entriesBetween(position, head, 'valued_entries'))}) parts
           GROUP BY 1)`;
}

/** Whether some of the stored figures are at rates that have since changed. */
export async function isSpendRevaluing(db: Queryable): Promise<boolean> {
  const { after, through } = await pendingRevaluations(db, SPEND_FOLLOWER);
  return after !== through && (await readFollower(db, SPEND_FOLLOWER)).position > 0n;
}

/** Brings `customer_spend` up to date with rates and history. */
export async function updateSpend(ledger: Database): Promise<void> {
  await revalueSpend(ledger);
  await catchUp(ledger, { name: SPEND_FOLLOWER }, (tx, { after, through }) =>
    write(
      tx,
      entriesBetween(after, through, 'valued_entries'),
      (name) => `held.${name} + excluded.${name}`,
    ),
  );
}

/** Old values are not kept, so whoever has an entry on a revalued day is summed anew. */
export async function revalueSpend(ledger: Database): Promise<void> {
  await catchUp(ledger, { name: SPEND_FOLLOWER, feed: REVALUATIONS }, async (tx, step) => {
    const { position } = await readFollower(tx, SPEND_FOLLOWER);
    const entries = `(SELECT * FROM ${entriesThrough(position, 'valued_entries')} held
                      WHERE customer_id IN (SELECT customer_id FROM ${entriesRevalued(step)} revalued))`;
    if (position > 0n) await write(tx, entries, (name) => `excluded.${name}`);
  });
}

/** Makes anew as much of it as the follower had reached. */
export function rebuildSpend(ledger: Database): Promise<void> {
  return asFollower(ledger, SPEND_FOLLOWER, async (tx, { position }) => {
    await tx.query('DELETE FROM customer_spend');
    await write(tx, entriesThrough(position, 'valued_entries'), (name) => `excluded.${name}`);
  });
}

async function write(tx: Queryable, entries: string, figure: (name: string) => string) {
  await tx.query(
    `INSERT INTO customer_spend AS held ${spendOf(entries)}
     ON CONFLICT (customer_id) DO UPDATE SET ${FIGURES.map((name) => `${name} = ${figure(name)}`).join(', ')}`,
  );
}
