import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { describeError, UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { type Format, FORMATS, renderReport, type Report, runReport } from '@trueup/reports';
import { adoptValuation } from '@trueup/store';
import { applyNewRates } from '@trueup/windows';
import { type Command, Option } from 'commander';
import { jsonOption, wholeNumber } from './arguments';
import { asLines, terminalWidth, warn, withProgress } from './output';

const NO_TIME_LIMIT = 0;
const FLAGS = ['json', 'csv', 'html'] as const;

export interface OutputOptions extends Partial<Record<(typeof FLAGS)[number], boolean>> {
  format?: Format;
  out?: string;
  limit: number;
}

export const withOutputOptions = (command: Command): Command =>
  command
    .addOption(
      new Option(
        '--format <format>',
        'the format (default: from the extension of the --out file, or else table)',
      )
        .choices(FORMATS)
        .conflicts([...FLAGS]),
    )
    .addOption(jsonOption().conflicts(['csv', 'html']))
    .addOption(new Option('--csv', 'print CSV for a spreadsheet').conflicts('html'))
    .option('--html', 'print an HTML page that needs no other files')
    .option('--out <file>', 'write to this file instead of printing')
    .option(
      '--limit <count>',
      'list at most this many findings and entries, or rows of a funnel',
      wholeNumber(1, 1_000_000),
      1_000,
    );

/** Runs a report, and prints it or writes it to a file. */
export async function writeReport(
  context: Context,
  report: Report,
  parameters: object,
  options: OutputOptions,
): Promise<void> {
  const result = await withProgress(async (show) => {
    if (report.usesRates) {
      // No aggregator may be running to follow a new reporting currency, or new rates.
      await adoptValuation(context.ledger, context.config);
      show('Valuing entries at the latest rates');
      await applyNewRates(context.ledger);
    }
    return runReport(context, report, parameters, NO_TIME_LIMIT);
  });

  const { out } = options;
  const format =
    options.format ??
    FLAGS.find((flag) => options[flag]) ??
    FLAGS.find((flag) => extname(out ?? '').toLowerCase() === `.${flag}`) ??
    'table';
  // Any format may end up on a terminal. In JSON these escapes mean the characters themselves.
  const text = asLines(renderReport(report, result, format, terminalWidth()));

  if (out === undefined || out === '-') return void process.stdout.write(text);
  await writeFile(out, text).catch((error: unknown) => {
    throw new UserError(
      `Cannot write ${out}: ${describeError(error)}`,
      'Give --out a file in a folder that you may write to.',
    );
  });
  warn(`Wrote ${out}`);
}
