import { namesOf } from '@trueup/config';
import { billingDatabase, causeDrift, createBillingSchema, generate } from '@trueup/demo';
import { stopSignal } from '@trueup/process';
import { counted } from '@trueup/text';
import type { Command } from 'commander';
import { jsonOption, wholeNumber } from '../arguments';
import { commandContext, reach } from '../command-context';
import { examples, print, printJson, withProgress } from '../output';
import { table } from '../table';

interface Options {
  rate: number;
  duration?: number;
  seed: number;
  backfillDays: number;
  drift?: boolean;
  json?: boolean;
}

export const DEMO_WORKLOAD = { rate: 20, seed: 1, backfillDays: 90 };

export function addGenerate(program: Command): void {
  program
    .command('generate')
    .summary('write demo data into the source database')
    .description(
      'Write demo billing data into the schema billing of the source database. The schema is created if it is missing.',
    )
    .option(
      '--rate <changes>',
      'how many rows to change each second',
      wholeNumber(1, 100_000),
      DEMO_WORKLOAD.rate,
    )
    .option(
      '--duration <seconds>',
      'stop after this long; 0 writes only the past days (default: until Ctrl-C)',
      wholeNumber(0, 31_536_000),
    )
    .option(
      '--seed <number>',
      'the same seed gives the same data',
      wholeNumber(0, 2 ** 32 - 1),
      DEMO_WORKLOAD.seed,
    )
    .option(
      '--backfill-days <days>',
      'how many past days to write first, if the tables are empty',
      wholeNumber(0, 3_650),
      DEMO_WORKLOAD.backfillDays,
    )
    .option(
      '--drift',
      'only make a few changes that the pipeline misses, for trueup reconcile to find',
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'trueup generate --rate 500 --duration 60',
        'trueup generate --backfill-days 365 --duration 0',
        'trueup generate --drift',
      ),
    )
    .action(async ({ rate, duration, seed, backfillDays, drift, json }: Options) => {
      const context = commandContext();
      await reach(context, 'source');
      if (drift) {
        const { missed } = await causeDrift(billingDatabase(context), {
          publication: namesOf(context.config.name).publication,
          seed,
        });
        if (json) return printJson({ missed });
        print(
          table(
            ['Table', 'Key', 'What the pipeline missed'],
            missed.map((one) => [one.table, one.key, one.what]),
          ),
        );
        return print('\nNow watch it get caught: trueup reconcile');
      }

      await createBillingSchema(billingDatabase(context));
      const { changes } = await withProgress((show) =>
        generate(billingDatabase(context), {
          ratePerSecond: rate,
          durationSeconds: duration,
          seed,
          backfillDays,
          signal: stopSignal(),
          onProgress: (sofar) => show(`${counted(sofar, 'change')} so far`),
        }),
      );
      if (json) printJson({ changes });
      else print(`Wrote ${counted(changes, 'change')}`);
    });
}
