import type { IngestSummary } from '@trueup/file-import';
import { counted } from '@trueup/text';
import { updateWindows } from '@trueup/windows';
import type { Command } from 'commander';
import { jsonOption } from '../arguments';
import { ledgerContext } from '../command-context';
import { examples, print, printJson, withProgress } from '../output';

const summarize = ({ messages, applied, replays, held, markers }: IngestSummary) =>
  `${counted(messages, 'event')}: ${applied.toLocaleString('en')} applied, ${counted(replays, 'replay')}, ${held.toLocaleString('en')} held, ${counted(markers, 'tombstone or marker', 'tombstones or markers')}`;

export function addIngest(program: Command): void {
  program
    .command('ingest')
    .summary('load Debezium events from a dump')
    .description(
      'Load Debezium change events from files that have one JSON event on each line. This needs neither Kafka nor the source database.',
    )
    .argument('[file...]', 'plain or gzipped files; with - or no file, read standard input')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup ingest payments.ndjson.gz', 'zcat dump.gz | trueup ingest --json'),
    )
    .action(async (files: string[], { json }: { json?: boolean }, command: Command) => {
      if (files.length === 0 && process.stdin.isTTY) command.help({ error: true });
      const { ingest } = await import('@trueup/file-import');
      const context = await ledgerContext();
      const summary = await withProgress((show) =>
        ingest(context, files.length > 0 ? files : ['-'], (sofar) => show(summarize(sofar))),
      ).finally(() => updateWindows(context.ledger, context.config.windows.settle_after));

      if (json) return printJson(summary);
      print(summarize(summary));
      for (const [name, events] of Object.entries(summary.unmapped))
        print(`Skipped ${counted(events, 'event')} of ${name}, which is not mapped`);
      if (summary.held > 0) print('See what is held, and why, with: trueup dlq list');
    });
}
