import { addDays, businessDay, type DayRange, parseInstant } from '@trueup/calendar';
import type { Config } from '@trueup/config';
import { type Queryable, queryOne } from '@trueup/postgres';

export const SCHEDULE = 'schedule';
/** Between runs, so that someone who waits for a turn gets one however short `every` is. */
const REST_MS = 500;

/** When runs last began, as times in milliseconds. */
export interface PastRuns {
  nowMs: number;
  scheduledMs: number | null;
  /** The last scheduled run that reached a verdict. */
  conclusiveMs: number | null;
  /** The last run over everything that reached a verdict. */
  fullMs: number | null;
  /** When the newest run of any kind ended. */
  endedMs: number | null;
}

/** What is due follows from the stored runs, so neither downtime nor a lost queue skips a check. */
export function readPastRuns(db: Queryable): Promise<PastRuns> {
  const ms = (time: string) => `(extract(epoch FROM ${time}) * 1000)::float8`;
  const last = (where: string) =>
    ms(`(SELECT max(started_at) FROM reconciliation_runs WHERE ${where})`);
  return queryOne(
    db,
    `SELECT ${ms('now()')} AS "nowMs", ${last('requested_by = $1')} AS "scheduledMs",
            ${last("requested_by = $1 AND status <> 'inconclusive'")} AS "conclusiveMs",
            ${last("from_day IS NULL AND status <> 'inconclusive'")} AS "fullMs",
            ${ms('(SELECT finished_at FROM reconciliation_runs ORDER BY id DESC LIMIT 1)')} AS "endedMs"`,
    [SCHEDULE],
  );
}

/** The days to check now (null for all), or undefined if nothing is due. */
export function dueCheck(
  past: PastRuns,
  { timezone, reconcile }: Config,
  tickMs: number,
): { range: DayRange | null } | undefined {
  const { nowMs, scheduledMs, conclusiveMs, fullMs, endedMs } = past;
  if (Math.abs(nowMs - (endedMs ?? 0)) < REST_MS) return undefined;
  const today = businessDay(nowMs, timezone);
  const nightOf = (day: string) =>
    Date.parse(parseInstant(`${day} ${reconcile.nightly_at}`, timezone) ?? '');
  const lastNightMs = nightOf(today) <= nowMs ? nightOf(today) : nightOf(addDays(today, -1));

  const isFullDue = (fullMs ?? 0) < lastNightMs;
  // Half a tick of slack, or a run due on a tick would slip to the next one.
  const isTimeUp = nowMs - (scheduledMs ?? 0) >= reconcile.every - tickMs / 2;
  if (isFullDue && (isTimeUp || (scheduledMs ?? 0) < lastNightMs)) return { range: null };
  if (!isTimeUp) return undefined;
  const since = businessDay(conclusiveMs ?? nowMs, timezone);
  return { range: { from: addDays(since, 1 - reconcile.days), to: today } };
}
