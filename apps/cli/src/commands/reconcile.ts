import type { DayRange } from '@trueup/calendar';
import { describeError, UserError } from '@trueup/errors';
import type { Reconciliation } from '@trueup/reconciliation';
import { chosenDays } from '@trueup/reports';
import { type Command, Option } from 'commander';
import { day, jsonOption } from '../arguments';
import { checkDays, type CheckOptions, EXIT_CODES, withCheckOptions } from '../check-days';
import { ledgerContext } from '../command-context';
import { examples, print, printJson } from '../output';
import { showReconciliation } from '../show-reconciliation';

interface Options extends CheckOptions, Partial<DayRange> {
  all?: boolean;
  json?: boolean;
}

export function addReconcile(program: Command): void {
  const command = program
    .command('reconcile')
    .summary('compare the ledger with the source, or repair it')
    .description(
      'Compare the ledger with the source database. Exits with 0 if they agree within the tolerance, with 1 if they do not, and with 2 if they could not be compared.',
    )
    .option('--from <date>', 'the first business day (default: the last two days)', day)
    .option('--to <date>', 'the last business day (default: today)', day)
    .addOption(new Option('--all', 'compare all days').conflicts(['from', 'to']))
    .option('--repair', 'fix what differs, then check again')
    .option('--dry-run', 'with --repair: say what it would do');
  withCheckOptions(command)
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'trueup reconcile',
        'trueup reconcile --from 2026-03-01 --to 2026-03-31 --json',
        'trueup reconcile --all --repair --dry-run',
      ),
    )
    .action(run);
}

async function run(options: Options): Promise<void> {
  const result = await check(options).catch((error: unknown) => {
    const reason = describeError(error);
    if (options.json) printJson({ status: 'inconclusive', reason, totals: [], findings: [] });
    throw error;
  });
  if (options.json) printJson(result);
  else print(showReconciliation(result));
  process.exitCode = EXIT_CODES[result.status];
}

async function check(options: Options): Promise<Reconciliation> {
  if (options.dryRun && !options.repair) throw new UserError('--dry-run goes with --repair.');
  const context = await ledgerContext();
  return checkDays(context, options.all ? null : chosenDays(options, context.config), options);
}
