import type { DayRange } from '@trueup/calendar';
import type { Context } from '@trueup/host';
import { cutRun, readAccepted } from '@trueup/period-close';
import { queryRows } from '@trueup/postgres';
import { latestRuns, type Run } from '@trueup/reconciliation';
import type { CheckedDay } from '../shapes/reconciliation';

/** What the latest run over each day says of it. */
export async function readCheckedDays(context: Context, days: DayRange): Promise<CheckedDay[]> {
  const { ledger, config } = context;
  // A run over everything says nothing of the days that began after it.
  const latest = await queryRows<{ day: string; newest: string | null; conclusive: string | null }>(
    ledger,
    `SELECT $1::date + n AS day, max(id) AS newest, max(id) FILTER (WHERE is_conclusive) AS conclusive
     FROM generate_series(0, $2::date - $1::date) n
     LEFT JOIN (SELECT from_day, to_day, status <> 'inconclusive' AS is_conclusive, max(id) AS id,
                       (max(started_at) AT TIME ZONE $3)::date AS ran_on
                FROM reconciliation_runs WHERE from_day IS NULL OR (from_day <= $2 AND to_day >= $1)
                GROUP BY 1, 2, 3) runs
       ON $1::date + n BETWEEN coalesce(from_day, $1) AND coalesce(to_day, ran_on)
     GROUP BY n ORDER BY n`,
    [days.from, days.to, config.timezone],
  );
  const ids = [...new Set(latest.flatMap(({ newest, conclusive }) => [newest, conclusive]))];
  const runs = await latestRuns(ledger, ids.length, 'id = ANY($1)', [ids]);
  const runOf = (id: string | null) => runs.find((run) => run.id === id);
  const isAccepted = await readAccepted(ledger);

  const check = (day: string, run: Run) => {
    const cut = cutRun(run, { from: day, to: day }, config.timezone, isAccepted);
    const { totals, breaches, findings, finding_count } = cut;
    const when = { run: run.id, checked_at: run.finished_at };
    return { status: cut.run.status, ...when, totals, breaches, findings, finding_count };
  };
  return latest.map(({ day, newest, conclusive }) => {
    const run = runOf(conclusive);
    const found = run ? check(day, run) : UNCHECKED;
    if (newest === conclusive) return { day, ...found, reason: null };
    // "Could not tell" must not pass for "fine", nor hide a difference that is known.
    const status = found.status === 'mismatch' ? 'mismatch' : 'inconclusive';
    return { day, ...found, status, reason: runOf(newest)?.reason ?? null };
  });
}

const UNCHECKED: Omit<CheckedDay, 'day' | 'reason'> = {
  status: 'not_checked',
  run: null,
  checked_at: null,
  totals: [],
  breaches: [],
  findings: [],
  finding_count: 0,
};
