import { describeError } from '@trueup/errors';
import type { Service, ServiceHost } from '@trueup/host';
import { ifFree } from '@trueup/postgres';
import { Counter } from 'prom-client';
import { reconcileAlone } from '../reconcile';
import type { Run, Status } from '../report';
import { dueCheck, readPastRuns, SCHEDULE } from './due-check';
import { runTicker } from './ticker';
import { watchSource } from './watch-source';
import { watchVerdicts } from './watch-verdicts';

const LONGEST_TICK_MS = 5_000;
const STATUSES: Status[] = ['match', 'within_tolerance', 'mismatch', 'inconclusive'];

export const reconciler: Service = {
  name: 'reconciler',
  needs: ['TRUEUP_SOURCE_URL', 'TRUEUP_KAFKA_BROKERS'],
  isConfigured: ({ hasSource, config }) => hasSource && config.tables.length > 0,
  async run(host) {
    const { context, signal } = host;
    const tickMs = Math.min(context.config.reconcile.every, LONGEST_TICK_MS);
    const record = recorder(host);
    const tick = async () => {
      try {
        const run = (await ifFree(context.ledger, 'reconciliation', () => runIfDue(host, tickMs)))
          ?.result;
        if (run) record(run);
      } catch (error) {
        if (!signal.aborted)
          context.log.error(
            `A reconciliation failed, and will be tried again: ${describeError(error)}`,
          );
      }
    };
    const watching = context.config.tables.length > 0 ? watchSource(host) : undefined;
    await Promise.all([runTicker(host, tickMs, tick), watching, watchVerdicts(host)]);
  },
};

async function runIfDue(
  { context, signal }: ServiceHost,
  tickMs: number,
): Promise<Run | undefined> {
  const { config, ledger } = context;
  const due = dueCheck(await readPastRuns(ledger), config, tickMs);
  if (!due) return undefined;
  return reconcileAlone(context, {
    ...due,
    requestedBy: SCHEDULE,
    catchUpMs: config.reconcile.catch_up_timeout,
    repair: {
      isDryRun: false,
      maxFindings: config.reconcile.auto_repair_max_rows,
      skipsHeld: true,
    },
    signal,
  });
}

function recorder({ context, metrics }: ServiceHost): (run: Run) => void {
  const runs = new Counter({
    name: 'trueup_reconciliations_total',
    help: 'Scheduled runs, by status',
    labelNames: ['status'],
    registers: [metrics],
  });
  for (const status of STATUSES) runs.inc({ status }, 0);

  return ({ id, status, reason, from, to, finding_count }) => {
    runs.inc({ status });
    const level = status === 'match' ? 'info' : 'warn';
    context.log[level](
      { run: id, status, from, to, findings: finding_count, reason },
      `Reconciliation: ${status}`,
    );
  };
}
