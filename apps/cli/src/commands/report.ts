import { type DayRange, daysOfMonth, isMonth } from '@trueup/calendar';
import type { Config } from '@trueup/config';
import { UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import {
  findReport,
  layOutReport,
  layOutResult,
  reconciliationReport,
  type Report,
  reportAsCsv,
  REPORTS,
  resultAsCsv,
  runReport,
} from '@trueup/reports';
import { adoptValuation } from '@trueup/store';
import { applyNewRates } from '@trueup/windows';
import { Argument, type Command, InvalidArgumentError, Option } from 'commander';
import type { z } from 'zod';
import { day } from '../arguments';
import {
  checkDays,
  type CheckOptions,
  chosenDays,
  EXIT_CODES,
  withCheckOptions,
} from '../check-days';
import { ledgerContext } from '../command-context';
import { examples, withProgress } from '../output';
import { type OutputOptions, withOutputOptions, writeReport } from '../report-output';

interface Options extends OutputOptions, CheckOptions {
  day?: string;
  month?: string;
  from?: string;
  to?: string;
  check?: boolean;
}

const RECONCILIATION = {
  name: 'reconciliation',
  description: 'the books against the source, for a close (default: the last two days)',
};
const LISTED = [...REPORTS, RECONCILIATION];

/** An option for each parameter of some report, besides those that every report has. */
const FILTERS = new Map(
  REPORTS.flatMap(({ parameters }) => Object.entries<z.ZodType>(parameters.shape))
    .filter(([name]) => !['from', 'to', 'limit'].includes(name))
    .map(([name, { description }]) => [
      name,
      new Option(`--${name.replace('_', '-')} <value>`, description),
    ]),
);

export function month(text: string): string {
  if (isMonth(text)) return text;
  throw new InvalidArgumentError('Give a month such as 2026-03.');
}

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .summary('print a report')
    .description('Print a report for the business days that you choose.')
    .addArgument(new Argument('<name>', 'which report').choices(LISTED.map(({ name }) => name)))
    .addOption(
      new Option('--day <date>', 'one day').argParser(day).conflicts(['month', 'from', 'to']),
    )
    .addOption(
      new Option('--month <month>', 'one month, such as 2026-03')
        .argParser(month)
        .conflicts(['from', 'to']),
    )
    .option('--from <date>', 'the first day', day)
    .option('--to <date>', 'the last day', day)
    .option(
      '--check',
      'reconcile those days first, and exit with the same code as trueup reconcile',
    );
  for (const option of FILTERS.values()) command.addOption(option);
  const list = LISTED.map(({ name, description }) => `  ${name.padEnd(16)}${description}`);
  command
    .addHelpText('after', ['', 'Reports:', ...list].join('\n'))
    .addHelpText(
      'after',
      examples(
        'trueup report revenue --from 2026-03-01 --to 2026-03-07 --window 1h',
        'trueup report declines --month 2026-03 --merchant web-store --csv',
        'trueup report reconciliation --month 2026-03 --out march.html',
      ),
    );
  withOutputOptions(withCheckOptions(command)).action(async (name: string, options: Options) => {
    const report = findReport(name);
    const filters = filtersOf(command);
    if (!report && Object.keys(filters).length > 0)
      throw new UserError(
        `The ${name} report takes no ${Object.keys(filters).join(' or ')}.`,
        'Give it --day, --month, or --from and --to.',
      );
    const context = await ledgerContext();
    const range = () => rangeOf({ day: filters.date, ...options }, context.config);
    const run = options.check ? await checkDays(context, range(), options) : undefined;
    await (report
      ? writeFigures(context, report, filters, options)
      : writeReconciliation(context, range(), options));
    if (run) process.exitCode = EXIT_CODES[run.status];
  });
}

function filtersOf(command: Command): Record<string, string> {
  const given = command.opts<Record<string, string | undefined>>();
  return Object.fromEntries(
    [...FILTERS].flatMap(([name, option]) => {
      const value = given[option.attributeName()];
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

async function writeFigures(
  context: Context,
  report: Report,
  filters: Record<string, string>,
  options: Options,
): Promise<void> {
  const { ledger, config } = context;
  const { day, month, from, to, limit } = options;
  const parameters = {
    ...((day ?? month) ? rangeOf(options, config) : { ...(from && { from }), ...(to && { to }) }),
    ...filters,
    ...('limit' in report.parameters.shape && { limit: String(limit) }),
  };
  const result = await withProgress(async (show) => {
    // No aggregator may be running to follow a new reporting currency, or new rates.
    await adoptValuation(ledger, config);
    show('Valuing entries at the latest rates');
    await applyNewRates(ledger);
    return runReport(context, report, parameters);
  });
  await writeReport(
    result,
    { layOut: (one) => layOutResult(report, one), toCsv: (one) => resultAsCsv(report, one) },
    options,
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
