import { type Queryable, queryOne } from '@trueup/postgres';

const DEFAULT_STEP_SIZE = 200_000;
const ROWS_PER_STEP = 2_000;

/**
 * Rows that followers read in order. The writer must give out positions under a lock that lasts
 * until its commit. Then no row can appear behind a position that a follower has passed.
 */
export interface Feed {
  /** Stored with each position in it, so it must never change. */
  name: string;
  table: string;
  /** The indexed column that holds the position. */
  position: string;
  /** The column that says how many items a row stands for. By default it is one. */
  size?: string;
}

export const HISTORY: Feed = {
  name: 'history',
  table: 'history_batches',
  position: 'position',
  size: 'entries',
};

/** The part of a feed after one position, up to and including another. */
export interface Span {
  after: bigint;
  through: bigint;
}

export interface Step extends Span {
  /** How many items it holds. In history, these are entries. */
  size: number;
}

/** As SQL: the newest position. */
export const headOf = ({ table, position }: Feed): string =>
  `(SELECT coalesce(max(${position}), 0) FROM ${table})`;

/** The position of the newest batch of history. */
export async function readHead(db: Queryable): Promise<bigint> {
  return BigInt((await queryOne<{ head: string }>(db, `SELECT ${headOf(HISTORY)} AS head`)).head);
}

/** The first step through a span. It ends with the row that reaches `stepSize` items. */
export async function nextStep(
  db: Queryable,
  feed: Feed,
  { after, through }: Span,
  stepSize = DEFAULT_STEP_SIZE,
): Promise<Step> {
  const { table, position } = feed;
  const { last, size } = await queryOne<{ last: string; size: number }>(
    db,
    `SELECT coalesce(max(position), $1) AS last, coalesce(sum(size), 0)::integer AS size
     FROM (SELECT *, sum(size) OVER (ORDER BY position ROWS UNBOUNDED PRECEDING) - size AS before
           FROM (SELECT ${position} AS position, ${feed.size ?? 1} AS size FROM ${table}
                 WHERE ${position} > $1 AND ${position} <= $2 ORDER BY 1 LIMIT ${ROWS_PER_STEP}) ahead) counted
     WHERE before < $3`,
    [after, through, stepSize],
  );
  return { after, through: BigInt(last), size };
}
