import { NotCaughtUp } from '@trueup/reconciliation';
import { confirmedRefundFaults, countBreaches, type RefundFault, refundLinks } from '@trueup/rules';
import { counted } from '@trueup/text';
import type { Command } from 'commander';
import { day, jsonOption, wholeNumber } from '../arguments';
import { ledgerContext } from '../command-context';
import { examples, print, printJson, warn, withProgress } from '../output';
import { table } from '../table';

interface Options {
  since?: string;
  limit: number;
  timeout: number;
  json?: boolean;
}

export function addRules(program: Command): void {
  program
    .command('rules')
    .summary('show how many rows broke each rule')
    .description(
      'Show each rule, its action and how many rows broke it. Also list the refunds that match no payment.',
    )
    .option('--since <date>', 'count warnings from this business day on', day)
    .option('--limit <count>', 'list at most this many refunds', wholeNumber(1, 100_000), 100)
    .option(
      '--timeout <seconds>',
      'how long to wait for the ledger to catch up with the source',
      wholeNumber(1, 86_400),
      30,
    )
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup rules', 'trueup rules --since 2026-03-01 --json'))
    .action(show);
}

async function show({ since, limit, timeout, json }: Options): Promise<void> {
  const context = await ledgerContext();
  const { ledger, config } = context;
  const untilMs = Date.now() + timeout * 1000;
  const faults = await withProgress((show) =>
    confirmedRefundFaults(context, {
      untilMs,
      onWaiting: (obstacle) => show(`Waiting: ${obstacle}`),
    }),
  ).catch((error: unknown) => {
    if (!(error instanceof NotCaughtUp)) throw error;
    warn(`Refunds were not checked, since their payments may still come. ${error.message}`);
    process.exitCode = 2;
    return null;
  });
  const rules = (await countBreaches(ledger, config.rules, since)).map((one) =>
    one.rule.startsWith('refund_')
      ? { ...one, warnings: faults && faults.filter(({ rule }) => rule === one.rule).length }
      : one,
  );
  if (json) return printJson({ rules, refunds: faults && faults.slice(0, limit) });

  const rows = rules.map(({ rule, action, held, warnings, latest }) => [
    rule,
    action,
    held.toLocaleString('en'),
    warnings?.toLocaleString('en') ?? 'unknown',
    latest && `${latest.source_table} ${latest.source_key}, on ${latest.day}`,
  ]);
  print(table(['Rule', 'Action', 'Held now>', 'Warnings>', 'Latest warning'], rows));
  if (faults?.length) showRefunds(faults, limit);
  if (refundLinks(config).length === 0)
    print('\nNo refund names its payment. To have them checked, map the attribute "payment".');
}

function showRefunds(faults: RefundFault[], limit: number): void {
  const rows = faults
    .slice(0, limit)
    .map(({ source_table, source_key, payment_key, amount, currency, paid, refunded }) => [
      source_table,
      source_key,
      amount && `${amount} ${currency ?? ''}`,
      payment_key ?? 'none',
      paid === null ? 'No such payment is posted' : `${refunded ?? ''} refunded of ${paid} paid`,
    ]);
  const shown = faults.length > limit ? `, ${limit} shown` : '';
  print(`\n${counted(faults.length, 'refund')} to look into${shown}:`);
  print(table(['Table', 'Key', 'Amount>', 'Payment', 'Fault'], rows));
}
