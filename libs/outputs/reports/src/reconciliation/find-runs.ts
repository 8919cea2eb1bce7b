import type { DayRange } from '@trueup/calendar';
import type { ReportDays } from '@trueup/period-close';
import type { Queryable } from '@trueup/postgres';
import { latestRuns, type Run } from '@trueup/reconciliation';

const MAX_LATER_RUNS = 50;

/** The latest conclusive run over all of these days. */
export async function coveringRun(db: Queryable, days: DayRange): Promise<Run | undefined> {
  const covers =
    "status <> 'inconclusive' AND (from_day IS NULL OR (from_day <= $1 AND to_day >= $2))";
  return (await latestRuns(db, 1, covers, [days.from, days.to]))[0];
}

/** Later runs over any of these days that did not match, unless a still later one has settled it. */
export function doubtingRuns(db: Queryable, days: ReportDays, afterId: string): Promise<Run[]> {
  return latestRuns(
    db,
    MAX_LATER_RUNS,
    `id > $1 AND status <> 'match' AND ${days.overlap('from_day', 'to_day')}
     AND NOT EXISTS (
       SELECT FROM reconciliation_runs newer
       WHERE newer.id > reconciliation_runs.id AND newer.status <> 'inconclusive'
         AND (newer.from_day IS NULL
              OR (newer.from_day <= greatest(reconciliation_runs.from_day, $2)
                  AND newer.to_day >= least(reconciliation_runs.to_day, $3))))`,
    [afterId, days.from, days.to],
  );
}
