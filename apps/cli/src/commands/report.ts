import { type DayRange, daysOfMonth } from '@trueup/calendar';
import { chosenDays, findReport, parseParameters, type Report, REPORTS } from '@trueup/reports';
import { Argument, type Command, Option } from 'commander';
import type { z } from 'zod';
import { day, month } from '../arguments';
import { checkDays, type CheckOptions, EXIT_CODES, withCheckOptions } from '../check-days';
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

/** An option for each parameter of some report, besides those that the command has for every report. */
const FILTERS = new Map(
  REPORTS.flatMap(({ parameters }) => Object.entries<z.ZodType>(parameters.shape))
    .filter(([name]) => !['month', 'from', 'to', 'limit'].includes(name))
    .map(([name, { description }]) => [
      name,
      new Option(`--${name.replace('_', '-')} <value>`, description),
    ]),
);

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .summary('print a report')
    .description('Print a report for the business days that you choose.')
    .addArgument(new Argument('<name>', 'which report').choices(REPORTS.map(({ name }) => name)))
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
  const list = REPORTS.map(({ name, description }) => `  ${name.padEnd(16)}${description}`);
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
    const report = findReport(name) as Report;
    const filters = filtersOf(command);
    const parameters = {
      ...daysOf(options),
      ...filters,
      ...('limit' in report.parameters.shape && { limit: String(options.limit) }),
    };
    // A mistake is found now, and not after a long reconciliation.
    parseParameters(report, parameters);

    const context = await ledgerContext();
    const days = daysOf({ day: filters.date, ...options });
    const run = options.check
      ? await checkDays(context, chosenDays(days, context.config), options)
      : undefined;
    await writeReport(context, report, parameters, options);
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

function daysOf({ day, month, from, to }: Options): Partial<DayRange> {
  if (day) return { from: day, to: day };
  return month ? daysOfMonth(month) : { ...(from && { from }), ...(to && { to }) };
}
