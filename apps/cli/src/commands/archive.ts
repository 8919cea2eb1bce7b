import { type Archived, archiveOnce } from '@trueup/lake';
import { adoptMapping } from '@trueup/store';
import { counted } from '@trueup/text';
import { updateWindows } from '@trueup/windows';
import type { Command } from 'commander';
import { jsonOption } from '../arguments';
import { ledgerContext } from '../command-context';
import { examples, print, printJson, withProgress } from '../output';

const summarize = ({ files, rows }: Archived) =>
  `Wrote ${counted(files, 'file')} with ${counted(rows, 'row')}`;

export function addArchive(program: Command): void {
  program
    .command('archive')
    .summary('update the Parquet lake once')
    .description(
      'Write what is new in the ledger to the Parquet lake at TRUEUP_LAKE_URL, and then exit.',
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'TRUEUP_LAKE_URL=./lake trueup archive',
        'TRUEUP_LAKE_URL=s3://finance/trueup trueup archive --json',
      ),
    )
    .action(async ({ json }: { json?: boolean }) => {
      const context = await ledgerContext();
      const { ledger, config, env } = context;
      env.required('TRUEUP_LAKE_URL');
      await adoptMapping(ledger, config);
      await updateWindows(ledger, config.windows.settle_after);
      const total = await withProgress((show) =>
        archiveOnce(context, (sofar) => show(summarize(sofar))),
      );
      if (json) printJson(total);
      else print(total.files > 0 ? summarize(total) : 'The lake is up to date');
    });
}
