import type { DayRange } from '@trueup/calendar';
import type { Config } from '@trueup/config';
import {
  daysOfMonth,
  isMonth,
  layOutReport,
  reconciliationReport,
  reportAsCsv,
} from '@trueup/finance';
import type { Context } from '@trueup/service';
import { Argument, type Command, InvalidArgumentError, Option } from 'commander';
import { day } from '../arguments';
import {
  checkDays,
  type CheckOptions,
  chosenDays,
  EXIT_CODES,
  withCheckOptions,
} from '../check-days';
import { ledgerContext } from '../command-context';
import { examples } from '../output';
import { type OutputOptions, withOutputOptions, writeReport } from '../report-output';

interface Options extends OutputOptions, CheckOptions {
  day?: string;
  month?: string;
  from?: string;
  to?: string;
  check?: boolean;
}

const REPORTS = { reconciliation: writeReconciliation };

export function month(text: string): string {
  if (isMonth(text)) return text;
  throw new InvalidArgumentError('Give a month such as 2026-03.');
}

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('print a report for some business days (default: the last two)')
    .addArgument(new Argument('<name>', 'which report').choices(Object.keys(REPORTS)))
    .addOption(
      new Option('--day <date>', 'one day').argParser(day).conflicts(['month', 'from', 'to']),
    )
    .addOption(
      new Option('--month <month>', 'one month, as 2026-03')
        .argParser(month)
        .conflicts(['from', 'to']),
    )
    .option('--from <date>', 'the first day', day)
    .option('--to <date>', 'the last day (default: today)', day)
    .option('--check', 'reconcile those days first, and exit as trueup reconcile does');
  command.addHelpText(
    'after',
    examples('trueup report reconciliation --month 2026-03 --out march.html'),
  );
  withOutputOptions(withCheckOptions(command)).action(
    async (name: keyof typeof REPORTS, options: Options) => {
      const context = await ledgerContext();
      const range = rangeOf(options, context.config);
      const run = options.check ? await checkDays(context, range, options) : undefined;
      await REPORTS[name](context, range, options);
      if (run) process.exitCode = EXIT_CODES[run.status];
    },
  );
}

export async function writeReconciliation(
  context: Context,
  range: DayRange,
  options: OutputOptions,
): Promise<void> {
  const report = await reconciliationReport(context, range, options.limit);
  await writeReport(report, { layOut: layOutReport, toCsv: reportAsCsv }, options);
}

function rangeOf({ day, month, ...range }: Options, config: Config): DayRange {
  if (day) return { from: day, to: day };
  return month ? daysOfMonth(month) : chosenDays(range, config);
}
