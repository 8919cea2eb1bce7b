import { type Connection, type Queryable, queryOne } from '@trueup/postgres';

export interface PendingRevaluations {
  /** The last revaluation that the follower has dealt with. */
  after: bigint;
  /** The newest there is. */
  through: bigint;
}

/**
 * Read this before the entries: a rate that changes meanwhile is then pending next time.
 * Nothing is pending while `after` equals `through`.
 */
export async function pendingRevaluations(
  db: Queryable,
  follower: string,
): Promise<PendingRevaluations> {
  const { after, through } = await queryOne<Record<'after' | 'through', string>>(
    db,
    `SELECT coalesce((SELECT revalued_through FROM followers WHERE name = $1), 0) AS after,
            coalesce((SELECT max(position) FROM revaluations), 0) AS through`,
    [follower],
  );
  return { after: BigInt(after), through: BigInt(through) };
}

export async function markRevalued(
  tx: Connection,
  follower: string,
  through: bigint,
): Promise<void> {
  await tx.query(
    `INSERT INTO followers AS held (name, position, revalued_through) VALUES ($1, 0, $2)
     ON CONFLICT (name) DO UPDATE SET revalued_through = greatest(held.revalued_through, $2)`,
    [follower, through],
  );
}

const pendingRows = ({ after, through }: PendingRevaluations) =>
  `FROM revaluations revaluation WHERE position > ${after} AND position <= ${through}`;

/** As SQL: whether a currency's business day, both given as SQL, is among those revalued. */
export const isRevalued = (pending: PendingRevaluations, currency: string, day: string): string =>
  `EXISTS (SELECT ${pendingRows(pending)} AND revaluation.currency = ${currency}
           AND ${day} BETWEEN first_day AND last_day)`;

/** As SQL: the rows of `valued_entries` whose value may have changed. */
export function entriesRevalued(pending: PendingRevaluations): string {
  // The bounds, wide enough for any zone, let Postgres skip the other months.
  return `(SELECT * FROM valued_entries entry
           WHERE occurred_at >= (SELECT (min(first_day) - 1)::timestamptz ${pendingRows(pending)})
             AND occurred_at < (SELECT (max(last_day) + 2)::timestamptz ${pendingRows(pending)})
             AND ${isRevalued(pending, 'entry.currency', 'entry.business_day')})`;
}
