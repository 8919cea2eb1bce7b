import { type Queryable, queryOne, queryRows } from '@trueup/postgres';
import type { Report, Run } from './report';

type RunRecord = Omit<Run, keyof Report> & { report: Report };

const RUN_RECORD = 'id, requested_by, started_at, finished_at, report';
const toRun = ({ report, ...run }: RunRecord): Run => ({ ...report, ...run });

export async function saveRun(
  db: Queryable,
  report: Report,
  requestedBy: string,
  startedAt: string,
): Promise<Run> {
  const record = await queryOne<RunRecord>(
    db,
    `INSERT INTO reconciliation_runs (requested_by, from_day, to_day, status, started_at, report)
     VALUES ($1, $2, $3, $4, $5, $6) RETURNING ${RUN_RECORD}`,
    [requestedBy, report.from, report.to, report.status, startedAt, JSON.stringify(report)],
  );
  return toRun(record);
}

/** The newest runs first. `where` is SQL of ours over `reconciliation_runs`. */
export async function latestRuns(
  db: Queryable,
  limit: number,
  where = 'true',
  values: unknown[] = [],
): Promise<Run[]> {
  const sql = `SELECT ${RUN_RECORD} FROM reconciliation_runs WHERE ${where} ORDER BY id DESC LIMIT ${limit}`;
  return (await queryRows<RunRecord>(db, sql, values)).map(toRun);
}

/** The ledger's clock, which every process that schedules or stores a run shares. */
export async function ledgerTime(db: Queryable): Promise<string> {
  return (await queryOne<{ now: string }>(db, 'SELECT now()')).now;
}
