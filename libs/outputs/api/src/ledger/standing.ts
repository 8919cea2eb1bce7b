import { type Database, inSnapshot, type Queryable, queryRows } from '@trueup/postgres';
import type { OpenBreach, RunSummary, Standing } from '../shapes/reconciliation';

/** Newest first. */
export function readRunSummaries(
  db: Queryable,
  limit: number,
  status?: RunSummary['status'],
  beforeId?: string,
): Promise<RunSummary[]> {
  return queryRows(
    db,
    `SELECT id, status, report ->> 'reason' AS reason, from_day AS "from", to_day AS "to",
            requested_by, started_at, finished_at, report -> 'finding_count' AS finding_count
     FROM reconciliation_runs
     WHERE ($1::text IS NULL OR status = $1) AND ($2::bigint IS NULL OR id < $2)
     ORDER BY id DESC LIMIT $3`,
    [status, beforeId, limit],
  );
}

export function readStanding(ledger: Database): Promise<Standing> {
  return inSnapshot(ledger, async (tx) => {
    const [lastRun = null] = await readRunSummaries(tx, 1);
    const breaches = await queryRows<OpenBreach>(
      tx,
      `SELECT to_day AS day, currency, difference,
              coalesce(abs(difference) <= abs(accepted_difference), false) AS is_accepted
       FROM open_breaches ORDER BY to_day DESC, currency, scope`,
    );
    return { at: new Date().toISOString(), last_run: lastRun, breaches };
  });
}
