import { UserError } from '@trueup/errors';
import { type Preview, previewMapping, type SampleRow } from '@trueup/init';
import { formatAmount } from '@trueup/money';
import { sourceOf } from '@trueup/source-postgres';
import { counted } from '@trueup/text';
import type { Command } from 'commander';
import { jsonOption, wholeNumber } from '../arguments';
import { reach } from '../command-context';
import { print, printJson, withProgress } from '../output';
import { sourceContext, sourceOption } from '../source-option';
import { table } from '../table';

interface Options {
  source?: string;
  rows: number;
  json?: boolean;
}

export function addPreview(program: Command): void {
  program
    .command('preview')
    .summary('show what the mapping would post')
    .description(
      'Show what the mapping would post to the ledger, with sample rows and totals from the source database.',
    )
    .argument('[table...]', 'the tables to show (default: all that are mapped)')
    .addOption(sourceOption())
    .option('--rows <count>', 'sample rows to show for each table', wholeNumber(0, 1_000), 5)
    .addOption(jsonOption())
    .addHelpText(
      'after',
      `
It changes nothing, and needs no ledger or Kafka. The totals read every row of each table.

Examples:
  trueup preview --source postgres://me@localhost/shop
  trueup preview public.refunds --rows 20
  trueup preview --json | jq '.tables[].totals'`,
    )
    .action(preview);
}

async function preview(names: string[], { source, rows, json }: Options): Promise<void> {
  const context = sourceContext(source);
  const { config } = context;
  const mapped = config.sources.map(({ name }) => name);
  const unknown = names.find((name) => !mapped.includes(name));
  if (mapped.length === 0) throw new UserError('The mapping has no table of a source database.');
  if (unknown !== undefined) {
    throw new UserError(`${unknown} is not mapped.`, `Name one of: ${mapped.join(', ')}.`);
  }
  await reach(context, 'source');

  const previews: Preview[] = [];
  await withProgress(async (show) => {
    for (const mapping of config.sources) {
      if (names.length > 0 && !names.includes(mapping.name)) continue;
      show(`Reading ${mapping.name}`);
      previews.push(await previewMapping(sourceOf(context), config, mapping, rows));
    }
  });
  if (json) return printJson({ tables: previews.map(asJson) });
  for (const one of previews) showSamples(one);
  showTotals(previews);
}

const asJson = ({ table, rows, totals, samples }: Preview) => ({
  source_table: table,
  rows: { posts: Number(rows.posts), left_out: Number(rows.left_out), held: Number(rows.held) },
  totals: totals.map((total) => ({
    transaction_type: total.type,
    currency: total.currency,
    rows: Number(total.rows),
    amount: total.amount,
    first_day: total.firstDay,
    last_day: total.lastDay,
  })),
  samples: samples.map((sample) => ({
    source_key: sample.key,
    outcome: sample.outcome,
    ...(sample.outcome === 'posts'
      ? {
          transaction_type: sample.posting.type,
          customer_id: sample.posting.customerId,
          amount: sample.posting.amount,
          currency: sample.posting.currency,
          occurred_at: sample.posting.occurredAt,
        }
      : { why: sample.why }),
  })),
});

function showSamples({ table: name, rows, samples }: Preview): void {
  const [leftOut, held] = [rows.left_out, rows.held].map((one) => one.toLocaleString('en'));
  print(`${name}: ${counted(rows.posts, 'row')} would post, ${leftOut} left out, ${held} held`);
  if (rows.posts === 0n && rows.left_out > 0n) print('No row passes "when". Are its values right?');

  const cellsOf = (sample: SampleRow) => {
    if (sample.outcome !== 'posts') return [];
    const { type, customerId, amount, currency, occurredAt } = sample.posting;
    return [[sample.key, type, customerId, formatAmount(amount, currency), currency, occurredAt]];
  };
  const posted = samples.flatMap(cellsOf);
  const headings = ['Key', 'Type', 'Customer', 'Owed>', 'Currency', 'Time'];
  if (posted.length > 0) print(table(headings, posted).replace(/^/gm, '  '));
  for (const sample of samples) {
    if (sample.outcome === 'posts') continue;
    print(`  ${sample.key} is ${sample.outcome === 'held' ? 'held' : 'left out'}: ${sample.why}`);
  }
  print();
}

function showTotals(previews: Preview[]): void {
  const rows = previews.flatMap(({ table: name, totals }) =>
    totals.map((total) => [
      name,
      total.type,
      total.currency,
      BigInt(total.rows).toLocaleString('en'),
      formatAmount(total.amount, total.currency),
      total.firstDay,
      total.lastDay,
    ]),
  );
  print(table(['Table', 'Type', 'Currency', 'Rows>', 'Owed>', 'From', 'To'], rows));
  print(
    '\nOwed is the effect on what customers owe, so payments are negative. Nothing was changed.',
  );
}
