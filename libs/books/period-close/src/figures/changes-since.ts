import { END_OF_HISTORY, entriesBetween } from '@trueup/followers';
import { type Queryable, queryOne, queryRows } from '@trueup/postgres';
import { ENTRY_COLUMNS } from '@trueup/store';
import type { ReportDays } from './report-days';
import type { Changes, Figures } from './report-shape';
import { addRollForwards, rollForward } from './roll-forward';

const laterEntries = (position: string, days: ReportDays) =>
  `(SELECT * FROM ${entriesBetween(BigInt(position), END_OF_HISTORY)} later
    WHERE ${days.endAfter('occurred_at')})`;

export async function countChangesSince(
  db: Queryable,
  position: string,
  days: ReportDays,
): Promise<number> {
  const sql = `SELECT count(*)::integer AS entries FROM ${laterEntries(position, days)} entry`;
  return (await queryOne<{ entries: number }>(db, sql)).entries;
}

/** What has changed these figures since they were read, or null if nothing has. */
export async function changesSince(
  db: Queryable,
  { run, roll_forward }: Figures,
  days: ReportDays,
  limit: number,
): Promise<Changes | null> {
  const entry_count = await countChangesSince(db, run.position, days);
  if (entry_count === 0) return null;
  const later = laterEntries(run.position, days);
  const effect = await rollForward(db, later, days);
  return {
    entry_count,
    entries: await queryRows(
      db,
      `SELECT ${ENTRY_COLUMNS}, ${days.beginAfter('occurred_at')} AS moves_opening_balance
       FROM (SELECT * FROM ${later} entry ORDER BY entry_id DESC LIMIT $1) latest ORDER BY entry_id`,
      [limit],
    ),
    effect,
    roll_forward: addRollForwards(roll_forward, effect),
  };
}
