import { type DateFormat, DECIMAL_MARKS, parseDateFormat } from '@trueup/file-formats';
import type { Context } from '@trueup/host';
import {
  FEEDS,
  readRateFile,
  type SavedQuotes,
  saveQuotes,
  type Notation,
  type SyncOptions,
  syncRates,
} from '@trueup/rates';
import { adoptValuation } from '@trueup/store';
import { counted, escapeControls } from '@trueup/text';
import { applyNewRates, missingRates, updateWindows } from '@trueup/windows';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { byOption, day, jsonOption } from '../arguments';
import { actor, ledgerContext } from '../command-context';
import { examples, print, printJson, withProgress } from '../output';

interface Options {
  by?: string;
  json?: boolean;
}

function dateFormat(pattern: string): DateFormat {
  const format = parseDateFormat(pattern);
  if (format) return format;
  throw new InvalidArgumentError('Give a pattern such as DD/MM/YYYY or YYMMDD.');
}

export function addRates(program: Command): void {
  const rates = program
    .command('rates')
    .description('load exchange rates')
    .addHelpText('after', examples('trueup rates import eurofxref-hist.zip', 'trueup rates sync'));

  rates
    .command('import')
    .summary('load rates from a file')
    .description(
      "Load rates from the European Central Bank's CSV or XML file, or from a CSV file with the columns date, base, quote and rate.",
    )
    .argument('<file>', 'plain, gzipped or zipped; - reads standard input')
    .addOption(
      new Option(
        '--decimal <mark>',
        'the decimal mark, if the file does not make it clear',
      ).choices(DECIMAL_MARKS),
    )
    .option(
      '--date-format <pattern>',
      'the date format, such as DD/MM/YYYY, if the file does not make it clear',
      dateFormat,
    )
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'trueup rates import eurofxref-hist.zip',
        'trueup rates import treasury.csv --date-format DD/MM/YYYY',
      ),
    )
    .action((file: string, options: Options & Notation) =>
      load(options, async ({ ledger, config }, show) => {
        const quotes = await readRateFile(file, options);
        show(`Storing ${counted(quotes.length, 'rate')}`);
        await adoptValuation(ledger, config);
        return saveQuotes(ledger, quotes, {
          actor: actor(options),
          action: 'rates import',
          origin: file,
        });
      }),
    );

  rates
    .command('sync')
    .summary('download the missing rates from a feed')
    .description(
      'Download the rates that the ledger does not have yet. The default feed is rates.feed in trueup.yaml, or the European Central Bank if that is not set.',
    )
    .addOption(new Option('--feed <name>', 'which kind of feed').choices(Object.keys(FEEDS)))
    .option('--url <url>', 'the address of the feed, if it is not the public one')
    .option('--from <date>', 'read from this day on', day)
    .addOption(byOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup rates sync', 'trueup rates sync --feed frankfurter --from 2024-01-01'),
    )
    .action((options: Options & SyncOptions) =>
      load(options, (context) => syncRates(context, actor(options), options)),
    );
}

async function load(
  { json }: Options,
  save: (context: Context, show: (text: string) => void) => Promise<SavedQuotes>,
): Promise<void> {
  const context = await ledgerContext();
  const saved = await withProgress(async (show) => {
    const result = await save(context, show);
    show('Valuing the entries of those days');
    await updateWindows(context.ledger, context.config.windows.settle_after);
    await applyNewRates(context.ledger);
    return result;
  });
  const missing = await missingRates(context.ledger);
  if (json) return printJson({ ...saved, missing });

  const { added, corrected, unchanged, from, to, warnings = [] } = saved;
  for (const warning of warnings) print(escapeControls(warning));
  const days = from && to ? ` from ${from} to ${to}` : '';
  print(
    `Rates${days}: ${added.toLocaleString('en')} new, ${corrected.toLocaleString('en')} corrected, ${unchanged.toLocaleString('en')} unchanged`,
  );
  for (const { currency, entries, from, to } of missing)
    print(
      `Still no rate for ${counted(entries, 'entry', 'entries')} in ${currency}, from ${from} to ${to}`,
    );
}
