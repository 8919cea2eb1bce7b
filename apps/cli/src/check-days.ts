import type { DayRange } from '@trueup/calendar';
import { reconcile, type Run } from '@trueup/reconciliation';
import type { Context } from '@trueup/service';
import type { Command } from 'commander';
import { byOption, wholeNumber } from './arguments';
import { actor, deliverAlerts } from './command-context';
import { withProgress } from './output';

export interface CheckOptions {
  timeout?: number;
  by?: string;
}

export const withCheckOptions = (command: Command): Command =>
  command
    .option(
      '--timeout <seconds>',
      'how long the pipeline may take to catch up',
      wholeNumber(1, 86_400),
    )
    .addOption(byOption());

/** A reconciliation on behalf of another command. It pages and resolves as any other does. */
export async function checkDays(
  context: Context,
  range: DayRange,
  options: CheckOptions,
): Promise<Run> {
  const run = await withProgress((show) =>
    reconcile(context, {
      range,
      requestedBy: actor(options),
      catchUpMs: options.timeout
        ? options.timeout * 1000
        : context.config.reconcile.catch_up_timeout,
      onWaiting: (obstacle) => show(`Waiting: ${obstacle}`),
    }),
  );
  await deliverAlerts(context);
  return run;
}
