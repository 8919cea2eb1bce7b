import { type Connection, type Database, type Queryable, queryOne } from '@trueup/postgres';
import { inWriteTransaction } from '@trueup/store';

const ENTRIES_PER_STEP = 200_000;
const BATCHES_PER_STEP = 2_000;

/** A position past any batch. */
export const END_OF_HISTORY = 2n ** 63n - 1n;

/** History as it is, with each entry's value in the reporting currency, or with its context too. */
type History = 'transaction_history' | 'valued_entries' | 'enriched_entries';

/** The batches after one position, up to and including another. */
export interface Step {
  after: bigint;
  through: bigint;
  entries: number;
}

export interface Follower {
  name: string;
  /** A step ends with the batch that reaches this many. */
  entries?: number;
  /** Another follower, whose work this one reads and so must not overtake. */
  behind?: string;
}

export interface FollowerPosition {
  position: bigint;
  /** The position of the newest batch. */
  head: bigint;
}

const HEAD = '(SELECT coalesce(max(position), 0) FROM history_batches)';

/** The position of the newest batch. */
export async function readHead(db: Queryable): Promise<bigint> {
  return BigInt((await queryOne<{ head: string }>(db, `SELECT ${HEAD} AS head`)).head);
}

export async function readFollower(db: Queryable, name: string): Promise<FollowerPosition> {
  const { position, head } = await queryOne<Record<'position' | 'head', string>>(
    db,
    `SELECT coalesce((SELECT position FROM followers WHERE name = $1), 0) AS position, ${HEAD} AS head`,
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

/** As SQL: what to sort a step's entries by, before `entry_id`, to have them as they committed. */
export function commitOrder({ after, through }: Step): string {
  return `array_position(ARRAY(SELECT batch_id FROM history_batches
                               WHERE position > ${after} AND position <= ${through} ORDER BY position), batch_id)`;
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

export async function moveFollower(db: Queryable, name: string, position: bigint): Promise<void> {
  await db.query(
    `INSERT INTO followers VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET position = $2`,
    [name, position],
  );
}

/**
 * Hands `apply` the follower's next step, if there is one, and commits the new position together
 * with what it wrote.
 */
export async function followStep(
  ledger: Database,
  { name, entries, behind }: Follower,
  apply: (tx: Connection, step: Step) => Promise<void>,
): Promise<Step> {
  const { position, head } = await readFollower(ledger, name);
  const limit = behind === undefined ? head : (await readFollower(ledger, behind)).position;
  if (position >= limit) return { after: position, through: position, entries: 0 };
  return asFollower(ledger, name, async (tx, at) => {
    const step = await nextStep(tx, at.position, behind === undefined ? at.head : limit, entries);
    if (step.through === step.after) return step;
    await apply(tx, step);
    await moveFollower(tx, name, step.through);
    return step;
  });
}

/**
 * Hands `apply` every entry that history holds now and the follower has not seen, exactly once.
 * Returns how many there were.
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
    const step = await followStep(ledger, { name }, (tx, { after, through }) =>
      apply(tx, entriesBetween(after, through, history)),
    );
    reached = step.through;
    followed += step.entries;
  }
  return followed;
}

export async function nextStep(
  db: Queryable,
  after: bigint,
  limit: bigint,
  most = ENTRIES_PER_STEP,
): Promise<Step> {
  const { through, entries } = await queryOne<{ through: string; entries: number }>(
    db,
    `SELECT coalesce(max(position), $1) AS through, coalesce(sum(entries), 0)::integer AS entries
     FROM (SELECT position, entries, sum(entries) OVER (ORDER BY position) - entries AS before
           FROM history_batches
           WHERE position > $1 AND position <= least($1 + ${BATCHES_PER_STEP}, $2)) ahead
     WHERE before < $3`,
    [after, limit, most],
  );
  return { after, through: BigInt(through), entries };
}
