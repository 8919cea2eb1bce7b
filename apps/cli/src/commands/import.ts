import type { ImportSummary } from '@trueup/file-import';
import { counted, escapeControls } from '@trueup/text';
import type { Command } from 'commander';
import { jsonOption } from '../arguments';
import { ledgerContext } from '../command-context';
import { examples, print, printJson, withProgress } from '../output';

interface Options {
  as: string;
  dryRun?: boolean;
  again?: boolean;
  json?: boolean;
}

export function addImport(program: Command): void {
  program
    .command('import')
    .summary('load rows from CSV, NDJSON or JSON files')
    .description(
      'Load rows from CSV, NDJSON or JSON files into the ledger. This needs neither Kafka nor the source database.',
    )
    .argument('<file...>', 'files or folders, plain or gzipped; - reads standard input')
    .requiredOption('--as <source>', 'the name of the mapping in trueup.yaml that the rows follow')
    .option('--dry-run', 'say what it would do, and write nothing')
    .option(
      '--again',
      'apply a file that was imported before, even if later files have changed its rows',
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'trueup import payouts.csv --as payouts --dry-run',
        'trueup import exports/ --as payouts',
        'trueup import archive-2024.ndjson.gz --as public.payments --json',
      ),
    )
    .action(run);
}

async function run(files: string[], { as, dryRun, again, json }: Options): Promise<void> {
  const { importFiles } = await import('@trueup/file-import');
  const context = await ledgerContext();
  const summary = await withProgress((show) =>
    importFiles(context, files, {
      as,
      isDryRun: dryRun,
      again,
      onProgress: ({ checked, written }) =>
        show(
          written > 0
            ? `Importing: ${written.toLocaleString('en')} of ${counted(checked, 'row')}`
            : `Checking: ${counted(checked, 'row')}`,
        ),
    }),
  );
  if (json) printJson(summary);
  else print(describe(summary).map(escapeControls).join('\n'));
}

function describe(summary: ImportSummary): string[] {
  const { rows, files, older, left_out: leftOut, held, entries, dry_run: isDryRun } = summary;
  const counts = (['new', 'changed', 'unchanged', 'held'] as const).map(
    (outcome) => `${summary[outcome].toLocaleString('en')} ${outcome}`,
  );
  const shown = summary.held_rows.length;
  return [
    ...summary.notes,
    ...summary.held_rows.map(({ file, line, detail }) => `${file}:${line}: ${detail}`),
    shown > 0 &&
      held > shown &&
      `That is ${shown} of ${counted(held, 'held row')}. See them all${isDryRun ? ', once imported,' : ''} with: trueup dlq list`,
    `${counted(rows, 'row')} in ${counted(files, 'file')}: ${counts.join(', ')}`,
    older > 0 && `The ledger keeps its later version of ${counted(older, 'row')}`,
    leftOut > 0 && `"when" leaves ${counted(leftOut, 'row')} out of the books`,
    isDryRun
      ? `A dry run: nothing was written. It would add ${counted(entries, 'entry', 'entries')}.`
      : held > 0 && 'See what is held, and why, with: trueup dlq list',
  ].filter((line) => line !== false);
}
