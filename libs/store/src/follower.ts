import { type Connection, type Database, type Queryable, queryOne } from '@trueup/postgres';
import { inWriteTransaction } from './write-transaction';

const ENTRIES_PER_STEP = 200_000;
const BATCHES_PER_STEP = 2_000;

/** History as it is, or with each entry's value in the reporting currency. */
type History = 'transaction_history' | 'valued_entries';

export interface FollowerPosition {
  position: bigint;
  /** The position of the newest batch. */
  head: bigint;
}

export async function readFollower(db: Queryable, name: string): Promise<FollowerPosition> {
  const { position, head } = await queryOne<Record<'position' | 'head', string>>(
    db,
    `SELECT coalesce((SELECT position FROM followers WHERE name = $1), 0) AS position,
            coalesce((SELECT max(position) FROM history_batches), 0) AS head`,
    [name],
  );
  return { position: BigInt(position), head: BigInt(head) };
}

/** As SQL: the entries of the batches after one position, up to and including another. */
export function entriesBetween(
  after: bigint,
  through: bigint,
  history: History = 'transaction_history',
): string {
  const batches = `FROM history_batches WHERE position > ${after} AND position <= ${through}`;
  // The bounds on occurred_at let Postgres skip the months that these batches did not touch.
  return `(SELECT * FROM ${history}
           WHERE batch_id = ANY (ARRAY(SELECT batch_id ${batches}))
             AND occurred_at BETWEEN (SELECT min(earliest) ${batches}) AND (SELECT max(latest) ${batches}))`;
}

/** As SQL: every entry up to and including a position. */
export function entriesThrough(position: bigint, history: History = 'transaction_history'): string {
  return `(SELECT * FROM ${history}
           WHERE batch_id NOT IN (SELECT batch_id FROM history_batches WHERE position > ${position}))`;
}

/** Runs `work` while the follower stands still. A second process with its name waits, as a standby. */
export function asFollower<T>(
  ledger: Database,
  name: string,
  work: (tx: Connection, at: FollowerPosition) => Promise<T>,
): Promise<T> {
  return inWriteTransaction(ledger, { follower: name }, async (tx) =>
    work(tx, await readFollower(tx, name)),
  );
}

export async function moveFollower(tx: Connection, name: string, position: bigint): Promise<void> {
  await tx.query(
    `INSERT INTO followers VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET position = $2`,
    [name, position],
  );
}

/**
 * Hands `apply` every entry that history holds now and the follower has not seen, exactly once:
 * each step commits together with the follower's position. Returns how many there were.
 */
export async function followHistory(
  ledger: Database,
  name: string,
  apply: (tx: Connection, entries: string) => Promise<void>,
  history?: History,
): Promise<number> {
  const start = await readFollower(ledger, name);
  let followed = 0;
  for (let reached = start.position; reached < start.head;) {
    const step = await asFollower(ledger, name, async (tx, { position }) => {
      const next = await nextStep(tx, position);
      await apply(tx, entriesBetween(position, next.through, history));
      await moveFollower(tx, name, next.through);
      return next;
    });
    reached = step.through;
    followed += step.entries;
  }
  return followed;
}

async function nextStep(
  tx: Connection,
  after: bigint,
): Promise<{ through: bigint; entries: number }> {
  const { through, entries } = await queryOne<{ through: string; entries: number }>(
    tx,
    `SELECT coalesce(max(position), $1) AS through, coalesce(sum(entries), 0)::integer AS entries
     FROM (SELECT position, entries, sum(entries) OVER (ORDER BY position) - entries AS before
           FROM history_batches WHERE position > $1 AND position <= $1 + ${BATCHES_PER_STEP}) ahead
     WHERE before < ${ENTRIES_PER_STEP}`,
    [after],
  );
  return { through: BigInt(through), entries };
}
