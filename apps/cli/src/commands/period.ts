import { localTime } from '@trueup/calendar';
import { UserError } from '@trueup/errors';
import { closePeriod, listPeriods, readPeriod } from '@trueup/period-close';
import { EXIT_TROUBLE } from '@trueup/process';
import { reconciliation } from '@trueup/reports';
import type { Command } from 'commander';
import { jsonOption, month, noteOption } from '../arguments';
import { checkDays, type CheckOptions, withCheckOptions } from '../check-days';
import { actor, ledgerContext } from '../command-context';
import { examples, print, printJson, warn } from '../output';
import { type OutputOptions, withOutputOptions, writeReport } from '../report-output';
import { table } from '../table';

export function addPeriod(program: Command): void {
  const period = program
    .command('period')
    .description('close months, and show later changes to them');
  withCheckOptions(period.command('close'))
    .summary('reconcile a month and freeze its figures')
    .description(
      'Reconcile a month and freeze its figures. Exits with 1 if the month may not be closed, and with 2 if it could not be checked.',
    )
    .argument('<month>', 'a month, such as 2026-03', month)
    .addOption(noteOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup period close 2026-03 --note "Quarter end"'))
    .action(close);
  period
    .command('list')
    .description('list the closed months')
    .addOption(jsonOption())
    .addHelpText('after', examples('trueup period list', 'trueup period list --json'))
    .action(list);
  withOutputOptions(period.command('show'))
    .description('show the report of a closed month, and the changes since it was closed')
    .argument('<month>', 'a month, such as 2026-03', month)
    .addHelpText(
      'after',
      examples('trueup period show 2026-03', 'trueup period show 2026-03 --out 2026-03.html'),
    )
    .action(show);
}

async function close(
  month: string,
  options: CheckOptions & { note?: string; json?: boolean },
): Promise<void> {
  const context = await ledgerContext();
  const closing = await closePeriod(context, {
    month,
    closedBy: actor(options),
    note: options.note,
    check: (days) => checkDays(context, days, options),
  });
  if (closing.outcome !== 'closed')
    process.exitCode = closing.outcome === 'inconclusive' ? EXIT_TROUBLE : 1;

  if (options.json) printJson(closing);
  else if (closing.outcome !== 'closed') warn(closing.reason);
  else {
    print(
      `Closed ${month} on run ${closing.run.id} (${closing.run.status}). Its figures are frozen.`,
    );
    print(`To save its report, run: trueup period show ${month} --out ${month}.html`);
  }
}

async function list({ json }: { json?: boolean }): Promise<void> {
  const periods = await listPeriods((await ledgerContext()).ledger);
  if (json) return printJson({ periods });
  if (periods.length === 0) return print('No month is closed');
  const rows = periods.map((one) => [
    one.month,
    localTime(one.closed_at, one.timezone),
    one.closed_by,
    one.run,
    one.status,
    one.restatement_count.toLocaleString('en'),
    one.note,
  ]);
  print(table(['Month', 'Closed', 'By', 'Run>', 'Result', 'Restating entries>', 'Note'], rows));
}

async function show(month: string, options: OutputOptions): Promise<void> {
  const context = await ledgerContext();
  if (!(await readPeriod(context.ledger, month))) {
    throw new UserError(
      `${month} is not closed.`,
      `For its figures, run: trueup report reconciliation --month ${month}`,
    );
  }
  await writeReport(context, reconciliation, { month, limit: options.limit }, options);
}
