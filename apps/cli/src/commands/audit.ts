import { type AuditFilter, readAuditLog } from '@trueup/store';
import type { Command } from 'commander';
import { day, jsonOption, wholeNumber } from '../arguments';
import { ledgerContext } from '../command-context';
import { examples, print, printJson } from '../output';
import { table } from '../table';

export function addAudit(program: Command): void {
  program
    .command('audit')
    .description("show the log of operators' actions, and of schema and mapping changes")
    .option('--action <action>', 'only this one, such as repair, replay, erase or restate')
    .option('--by <name>', "only this person's")
    .option('--since <date>', 'only from this day on (UTC)', day)
    .option('--limit <count>', 'at most this many, the latest', wholeNumber(1, 100_000), 100)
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
