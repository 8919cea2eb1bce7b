import type { DayRange } from '@trueup/calendar';
import type { Context } from '@trueup/host';
import { EXIT_TROUBLE } from '@trueup/process';
import { reconcile, type Reconciliation, type Status } from '@trueup/reconciliation';
import type { Command } from 'commander';
import { byOption, wholeNumber } from './arguments';
import { actor, deliverAlerts } from './command-context';
import { withProgress } from './output';

export const EXIT_CODES: Record<Status, number> = {
  match: 0,
  within_tolerance: 0,
  mismatch: 1,
  inconclusive: EXIT_TROUBLE,
};

export interface CheckOptions {
  timeout?: number;
  by?: string;
  repair?: boolean;
  dryRun?: boolean;
}

export const withCheckOptions = (command: Command): Command =>
  command
    .option(
      '--timeout <seconds>',
      'how long to wait for the ledger to catch up with the source',
      wholeNumber(1, 86_400),
    )
    .addOption(byOption());

/** A reconciliation asked for on the command line. It opens and resolves alerts as any other does. */
export async function checkDays(
  context: Context,
  range: DayRange | null,
  options: CheckOptions,
): Promise<Reconciliation> {
  const { timeout, repair, dryRun = false } = options;
  const run = await withProgress((show) =>
    reconcile(context, {
      range,
      requestedBy: actor(options),
      catchUpMs: timeout ? timeout * 1000 : context.config.reconcile.catch_up_timeout,
      repair: repair ? { isDryRun: dryRun, maxFindings: Infinity } : undefined,
      onWaiting: (obstacle) => show(`Waiting: ${obstacle}`),
    }),
  );
  await deliverAlerts(context);
  return run;
}
