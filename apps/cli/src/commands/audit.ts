import { type AuditFilter, readAuditLog } from '@trueup/store';
import type { Command } from 'commander';
import { day, jsonOption, wholeNumber } from '../arguments';
import { ledgerContext } from '../command-context';
import { examples, print, printJson } from '../output';
import { table } from '../table';

export function addAudit(program: Command): void {
  program
    .command('audit')
    .summary('show the audit log')
    .description(
      "Show the audit log: what operators did, and each change to the ledger's tables or to the mapping.",
    )
    .option('--action <action>', 'only this action, such as repair, replay, erase or restate')
    .option('--by <name>', 'only what this person did')
    .option('--since <date>', 'only from this day on (UTC)', day)
    .option(
      '--limit <count>',
      'show at most this many of the latest entries',
      wholeNumber(1, 100_000),
      100,
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('trueup audit', 'trueup audit --action erase --since 2026-03-01 --json'),
    )
    .action(show);
}

async function show(options: AuditFilter & { limit: number; json?: boolean }): Promise<void> {
  const entries = await readAuditLog((await ledgerContext()).ledger, options, options.limit);
  if (options.json) return printJson({ entries });
  if (entries.length === 0) return print('No entries');

  const rows = entries.map(({ id, at, actor, action, note, details }) => [
    id,
    at.slice(0, 19).replace('T', ' '),
    actor,
    action,
    note,
    Object.entries(details)
      .map(
        ([name, value]) => `${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`,
      )
      .join(' '),
  ]);
  print(table(['Id>', 'At (UTC)', 'By', 'Action', 'Note', 'Details'], rows));
  if (entries.length === options.limit) print('\nFor earlier ones, raise --limit');
}
