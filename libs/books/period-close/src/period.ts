import { type Queryable, queryRows } from '@trueup/postgres';
import type { Figures, Period } from './figures/report-shape';

export const PERIOD_COLUMNS = 'month, timezone, closed_at, closed_by, note, position';

/** Undefined unless the month is closed. */
export async function readPeriod(
  db: Queryable,
  month: string,
): Promise<{ period: Period; figures: Figures } | undefined> {
  const sql = `SELECT ${PERIOD_COLUMNS}, figures FROM periods WHERE month = $1`;
  const [record] = await queryRows<Period & { figures: Figures }>(db, sql, [month]);
  if (!record) return undefined;
  const { figures, ...period } = record;
  return { period, figures };
}
