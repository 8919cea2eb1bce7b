import { businessDay, type DayRange, recentDays } from '@trueup/calendar';
import type { Config } from '@trueup/config';
import { reconcile, type Reconciliation, type Status } from '@trueup/reconciliation';
import { describeError, UserError } from '@trueup/runtime';
import type { Context } from '@trueup/service';
import { type Command, Option } from 'commander';
import { byOption, day, dayRange, jsonOption, wholeNumber } from '../arguments';
import { actor, deliverAlerts, ledgerContext } from '../command-context';
import { print, printJson, warn, withProgress } from '../output';
import { showReconciliation } from '../show-reconciliation';

const EXIT_CODES: Record<Status, number> = {
  match: 0,
  within_tolerance: 0,
  mismatch: 1,
  inconclusive: 2,
};

interface Options {
  from?: string;
  to?: string;
  all?: boolean;
  repair?: boolean;
  dryRun?: boolean;
  timeout?: number;
  by?: string;
  json?: boolean;
}

export function addReconcile(program: Command): void {
  program
    .command('reconcile')
    .description(
      'compare the ledger with the source; exits 0 within tolerance, 1 beyond it, 2 if it could not tell',
    )
    .option('--from <date>', 'the first business day (default: the last two days)', day)
    .option('--to <date>', 'the last business day (default: today)', day)
    .addOption(new Option('--all', 'every day').conflicts(['from', 'to']))
    .option('--repair', 'mend what differs, then check again')
    .option('--dry-run', 'with --repair: say what it would do')
    .option(
      '--timeout <seconds>',
      'how long the pipeline may take to catch up',
      wholeNumber(1, 86_400),
    )
    .addOption(byOption())
    .addOption(jsonOption())
    .action(run);
}

async function run(options: Options): Promise<void> {
  const { context, result } = await check(options).catch((error: unknown) => {
    const reason = describeError(error);
    if (options.json) printJson({ status: 'inconclusive', reason, totals: [], findings: [] });
    throw error;
  });
  if (options.json) printJson(result);
  else print(showReconciliation(result));
  process.exitCode = EXIT_CODES[result.status];
  // The verdict stands and its notices are stored, whatever keeps them from going out now.
  await deliverAlerts(context).catch((error: unknown) =>
    warn(`No page could be sent: ${describeError(error)}`),
  );
}

async function check(options: Options): Promise<{ context: Context; result: Reconciliation }> {
  if (options.dryRun && !options.repair) throw new UserError('--dry-run goes with --repair.');
  const context = await ledgerContext();
  const { config } = context;
  const result = await withProgress((show) =>
    reconcile(context, {
      range: rangeOf(options, config),
      requestedBy: actor(options),
      catchUpMs: options.timeout ? options.timeout * 1000 : config.reconcile.catch_up_timeout,
      repair: options.repair
        ? { isDryRun: options.dryRun ?? false, maxFindings: Infinity }
        : undefined,
      onWaiting: (obstacle) => show(`Waiting: ${obstacle}`),
    }),
  );
  return { context, result };
}

function rangeOf(
  { from, to, all }: Options,
  { timezone, reconcile: { days } }: Config,
): DayRange | null {
  if (all) return null;
  if (from) return dayRange(from, to ?? businessDay(Date.now(), timezone));
  if (to) throw new UserError('--to needs --from.', 'Give both, or --all.');
  return recentDays(days, Date.now(), timezone);
}
