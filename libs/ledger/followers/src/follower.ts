import { type Connection, type Database, type Queryable, queryOne } from '@trueup/postgres';
import { inWriteTransaction } from '@trueup/store';
import { type Feed, headOf, HISTORY, nextStep, type Step } from './feed';

/** How a follower reads one feed. It may read several, and has one lock for all of them. */
export interface Follower {
  /** Monitoring shows every follower but those named `owner/part`, which their owner reports for. */
  name: string;
  /** By default, history. */
  feed?: Feed;
  /** A step ends with the row that reaches this many items. */
  stepSize?: number;
  /** Another follower, whose work this one reads and so must not overtake. */
  behind?: string;
}

export interface FollowerPosition {
  position: bigint;
  /** The newest position in the feed. */
  head: bigint;
}

type Apply = (tx: Connection, step: Step) => Promise<unknown>;

export async function readFollower(
  db: Queryable,
  name: string,
  feed = HISTORY,
): Promise<FollowerPosition> {
  const { position, head } = await queryOne<Record<'position' | 'head', string>>(
    db,
    `SELECT coalesce((SELECT position FROM followers WHERE name = $1 AND feed = $2), 0) AS position,
            ${headOf(feed)} AS head`,
    [name, feed.name],
  );
  return { position: BigInt(position), head: BigInt(head) };
}

/** For work that does not fit `followStep`. Call it within `asFollower`. */
export async function moveFollower(
  db: Queryable,
  name: string,
  position: bigint,
  feed = HISTORY,
): Promise<void> {
  await db.query(
    `INSERT INTO followers (name, feed, position) VALUES ($1, $2, $3)
     ON CONFLICT (name, feed) DO UPDATE SET position = $3`,
    [name, feed.name, position],
  );
}

/**
 * Runs `work` while the follower stands still, and tells it where that is in `feed`. A second
 * process with its name waits, as a standby.
 */
export function asFollower<T>(
  ledger: Database,
  name: string,
  work: (tx: Connection, at: FollowerPosition) => Promise<T>,
  feed = HISTORY,
): Promise<T> {
  return inWriteTransaction(ledger, { follower: name }, async (tx) =>
    work(tx, await readFollower(tx, name, feed)),
  );
}

/**
 * Hands `apply` the follower's next step, if there is one, and commits the new position together
 * with what it wrote.
 */
export async function followStep(
  ledger: Database,
  { name, feed = HISTORY, stepSize, behind }: Follower,
  apply: Apply,
): Promise<Step> {
  const { position, head } = await readFollower(ledger, name, feed);
  const limit = behind === undefined ? undefined : await readFollower(ledger, behind, feed);
  if (position >= (limit?.position ?? head)) return { after: position, through: position, size: 0 };

  const takeStep = async (tx: Connection, at: FollowerPosition) => {
    const unread = { after: at.position, through: limit?.position ?? at.head };
    const step = await nextStep(tx, feed, unread, stepSize);
    if (step.through === step.after) return step;
    await apply(tx, step);
    await moveFollower(tx, name, step.through, feed);
    return step;
  };
  return asFollower(ledger, name, takeStep, feed);
}

/** Takes steps until the follower has had all that the feed holds now, and counts the items. */
export async function catchUp(ledger: Database, follower: Follower, apply: Apply): Promise<number> {
  const { position, head } = await readFollower(ledger, follower.name, follower.feed);
  let items = 0;
  for (let reached = position; reached < head;) {
    const { through, size } = await followStep(ledger, follower, apply);
    if (size === 0) break;
    reached = through;
    items += size;
  }
  return items;
}
