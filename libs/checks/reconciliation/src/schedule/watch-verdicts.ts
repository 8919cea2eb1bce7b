import { absentUntilSet, overdueAfterMs, type ServiceHost } from '@trueup/host';
import { type Queryable, queryOne, queryRows } from '@trueup/postgres';
import { Gauge } from 'prom-client';
import type { Run } from '../report';
import { latestRuns } from '../runs';
import { type AcceptedBreach, differenceRatio } from './difference-ratio';

const WATCH_MS = 3_000;
const IS_VERDICT = "status <> 'inconclusive'";

const endedAt = (run: Run) => Date.parse(run.finished_at) / 1000;

/** Exports what the stored runs say, so a restart forgets nothing and a run by hand counts too. */
export function watchVerdicts({ context, readiness, metrics }: ServiceHost): Promise<void> {
  const { ledger, config } = context;
  const gauge = (name: string, help: string) =>
    absentUntilSet(metrics, `trueup_reconciliation_${name}`, help);
  const byScope = (name: string, help: string) =>
    new Gauge({
      name: `trueup_reconciliation_${name}`,
      help,
      labelNames: ['scope'],
      registers: [metrics],
    });
  const findings = byScope('findings', 'Findings of the last verdict');
  const concluded = byScope('last_verdict_timestamp_seconds', 'When a run last reached a verdict');
  const setSuccess = gauge('last_success_timestamp_seconds', 'When one was last within tolerance');
  const setRatio = gauge(
    'difference_ratio',
    "The last verdict's largest difference; 0.001 is 0.1%",
  );
  const setBreaches = gauge('open_breaches', 'Differences beyond tolerance, not fixed or accepted');
  const setOverdue = gauge(
    'overdue_after_seconds',
    'How long the schedule may go without a verdict',
  );
  setOverdue(overdueAfterMs(config) / 1000);

  let known: LastRuns | undefined;
  return readiness.repeat('verdicts', WATCH_MS, async () => {
    const { all, recent, success, verdict } = (known = await readLastRuns(ledger, known));
    for (const [scope, run] of Object.entries({ all, recent })) {
      if (!run) continue;
      findings.set({ scope }, run.finding_count);
      concluded.set({ scope }, endedAt(run));
    }
    if (success) setSuccess(endedAt(success));
    if (!verdict) return;
    const breaches = await queryRows<AcceptedBreach & { isAccepted: boolean | null }>(
      ledger,
      'SELECT scope, currency, abs(difference) <= abs(accepted_difference) AS "isAccepted" FROM open_breaches',
    );
    const accepted = breaches.filter(({ isAccepted }) => isAccepted);
    setBreaches(breaches.length - accepted.length);
    setRatio(differenceRatio(verdict, config.reconcile.floor, accepted));
  });
}

interface LastRuns extends Record<'all' | 'recent' | 'success' | 'verdict', Run | undefined> {
  newestId: string | null;
}

/** Reports may be large, so they are read again only after a new run. */
async function readLastRuns(ledger: Queryable, known?: LastRuns): Promise<LastRuns> {
  const sql = 'SELECT max(id) AS id FROM reconciliation_runs';
  const { id } = await queryOne<{ id: string | null }>(ledger, sql);
  if (known?.newestId === id) return known;
  const last = async (where: string) => (await latestRuns(ledger, 1, where))[0];
  return {
    newestId: id,
    verdict: await last(IS_VERDICT),
    all: await last(`${IS_VERDICT} AND from_day IS NULL`),
    recent: await last(`${IS_VERDICT} AND from_day IS NOT NULL`),
    success: await last("status IN ('match', 'within_tolerance')"),
  };
}
