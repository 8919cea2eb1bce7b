import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { type Document, toHtml } from '@trueup/documents';
import { describeError, UserError } from '@trueup/errors';
import { type Command, Option } from 'commander';
import { jsonOption, wholeNumber } from './arguments';
import { inert, warn } from './output';
import { showDocument } from './show-document';

const FORMATS = ['table', 'json', 'csv', 'html'] as const;
const FLAGS = ['json', 'csv', 'html'] as const;

export interface OutputOptions extends Partial<Record<(typeof FLAGS)[number], boolean>> {
  format?: (typeof FORMATS)[number];
  out?: string;
  limit: number;
}

/** How one kind of report is laid out for people, and for spreadsheets. */
export interface Rendering<Report> {
  layOut: (report: Report) => Document;
  toCsv: (report: Report) => string;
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

export async function writeReport<Report>(
  report: Report,
  { layOut, toCsv }: Rendering<Report>,
  options: OutputOptions,
): Promise<void> {
  const { out } = options;
  const format =
    options.format ??
    FLAGS.find((flag) => options[flag]) ??
    FLAGS.find((flag) => extname(out ?? '').toLowerCase() === `.${flag}`) ??
    'table';
  const rendered = {
    table: () => showDocument(layOut(report)),
    json: () => JSON.stringify(report, null, 2),
    csv: () => toCsv(report),
    html: () => toHtml(layOut(report)),
  }[format]();
  // Any of them may end up on a terminal. In JSON these escapes mean the characters themselves.
  const text = `${rendered.split('\n').map(inert).join('\n')}\n`;

  if (out === undefined || out === '-') return void process.stdout.write(text);
  await writeFile(out, text).catch((error: unknown) => {
    throw new UserError(
      `Cannot write ${out}: ${describeError(error)}`,
      'Give --out a file in a folder that you may write to.',
    );
  });
  warn(`Wrote ${out}`);
}
