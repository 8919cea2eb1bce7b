import { entriesBetween, readHead } from '@trueup/followers';
import { type Queryable, queryOne, queryRows } from '@trueup/postgres';

// A sum of amounts, each weighted by a hash of its balance's name. An entry moves it just as it
// moves its balance, so the balances can be checked against recent history alone.
const weighted = (amount: string) =>
  `coalesce(sum(${amount} * hashtext(currency || customer_id COLLATE "C")), 0)`;

export interface Checkpoint {
  position: string;
  checksum: string;
}

/** One snapshot of the ledger, and its newest position in history. */
interface Moment {
  tx: Queryable;
  head: bigint;
}

export function takeCheckpoint({ tx, head }: Moment): Promise<Checkpoint> {
  const sql = `SELECT $1::bigint AS position, ${weighted('current_balance')} AS checksum FROM customer_balances`;
  return queryOne(tx, sql, [head]);
}

/** Whether the balances have moved by just the entries made since they were last found right. */
export async function followsLast({ tx, head }: Moment, now: Checkpoint): Promise<boolean> {
  const [last] = await queryRows<Checkpoint>(
    tx,
    'SELECT position, checksum FROM balance_checkpoint',
  );
  if (!last) return false;
  const { follows } = await queryOne<{ follows: boolean }>(
    tx,
    `SELECT $1::numeric = $2::numeric + ${weighted('amount')} AS follows
     FROM ${entriesBetween(BigInt(last.position), head)} entry`,
    [now.checksum, last.checksum],
  );
  return follows;
}

/** Whether each balance is known to be the sum of its history, without summing that. */
export async function areBalancesProven(tx: Queryable): Promise<boolean> {
  const moment = { tx, head: await readHead(tx) };
  return followsLast(moment, await takeCheckpoint(moment));
}

/** Null forgets it, so that every run sums all of history until the balances are right again. */
export async function saveCheckpoint(ledger: Queryable, checkpoint: Checkpoint | null) {
  await ledger.query(
    `WITH former AS (DELETE FROM balance_checkpoint)
     INSERT INTO balance_checkpoint SELECT $1::bigint, $2::numeric WHERE $1 IS NOT NULL`,
    [checkpoint?.position, checkpoint?.checksum],
  );
}
