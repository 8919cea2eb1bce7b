import { type Feed, readFollower, type Span } from '@trueup/followers';
import type { Queryable } from '@trueup/postgres';

/** The days whose entries changed in value. */
export const REVALUATIONS: Feed = {
  name: 'revaluations',
  table: 'revaluations',
  position: 'position',
};

/**
 * Read this before the entries: a rate that changes meanwhile is then pending next time.
 * Nothing is pending while `after` equals `through`.
 */
export async function pendingRevaluations(db: Queryable, follower: string): Promise<Span> {
  const { position, head } = await readFollower(db, follower, REVALUATIONS);
  return { after: position, through: head };
}

const pendingRows = ({ after, through }: Span) =>
  `FROM revaluations revaluation WHERE position > ${after} AND position <= ${through}`;

/** As SQL: whether a currency's business day, both given as SQL, is among those revalued. */
export const isRevalued = (pending: Span, currency: string, day: string): string =>
  `EXISTS (SELECT ${pendingRows(pending)} AND revaluation.currency = ${currency}
           AND ${day} BETWEEN first_day AND last_day)`;

/** As SQL: the rows of `valued_entries` whose value may have changed. */
export function entriesRevalued(pending: Span): string {
  // The bounds, wide enough for any zone, let Postgres skip the other months.
  return `(SELECT * FROM valued_entries entry
           WHERE occurred_at >= (SELECT (min(first_day) - 1)::timestamptz ${pendingRows(pending)})
             AND occurred_at < (SELECT (max(last_day) + 2)::timestamptz ${pendingRows(pending)})
             AND ${isRevalued(pending, 'entry.currency', 'entry.business_day')})`;
}
