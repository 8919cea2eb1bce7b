import { compareAmounts, formatAmount, subtract } from '@trueup/money';
import {
  describeBreach,
  describeSides,
  type Reconciliation,
  type Status,
} from '@trueup/reconciliation';
import { counted, escapeControls } from '@trueup/text';
import { table } from './table';

const SHOWN_ROWS = 20;

const VERDICTS: Record<Status, string> = {
  match: 'the ledger equals the source',
  within_tolerance: 'there are differences, all within the tolerance',
  mismatch: 'the ledger differs from the source beyond the tolerance',
  inconclusive: 'the books could not be checked',
};

export function showReconciliation(run: Reconciliation): string {
  const { status, reason, from, to, breaches } = run;
  const days = from && to ? `${from} to ${to}` : 'all days';
  const repairCommand = `trueup reconcile ${from && to ? `--from ${from} --to ${to}` : '--all'} --repair`;
  const isRepairable =
    run.findings.some(({ kind }) => kind !== 'held') && run.repair?.dry_run !== false;
  return [
    showRepair(run),
    `${status}: ${VERDICTS[status]} (${days}, run ${run.id})`,
    reason,
    breaches.slice(0, SHOWN_ROWS).map(describeBreach).map(escapeControls).join('\n'),
    showTotals(run),
    showFindings(run),
    isRepairable && `To fix it, run: ${repairCommand}`,
    run.findings.some(({ kind }) => kind === 'held') &&
      'A held row, or the parent that it waits for, needs correcting in the source. For those that break a rule, see: trueup dlq list',
  ]
    .filter(Boolean)
    .join('\n\n');
}

function showRepair({ repair }: Reconciliation): string | undefined {
  if (!repair) return undefined;
  const { dry_run, rows_reread, entries, projections_rebuilt } = repair;
  const [reread, append, rebuild] = dry_run
    ? ['would reread', 'append', 'rebuild']
    : ['reread', 'appended', 'rebuilt'];
  const rebuilt =
    projections_rebuilt.length > 0 ? `, and ${rebuild} ${projections_rebuilt.join(' and ')}` : '';
  return `The repair of run ${repair.run} ${reread} ${counted(rows_reread, 'row')} and ${append} ${counted(entries, 'entry', 'entries')}${rebuilt}.`;
}

function showTotals({ totals }: Reconciliation): string | undefined {
  const differing = totals.filter(({ realtime, batch }) => compareAmounts(realtime, batch) !== 0);
  const shown = (totals.length <= SHOWN_ROWS ? totals : differing).slice(-SHOWN_ROWS);
  const summary =
    totals.length > shown.length &&
    `Net revenue differs in ${differing.length} of ${counted(totals.length, 'daily total')}.`;
  const rows = shown.map(({ day, currency, realtime, batch }) => [
    day,
    currency,
    ...[realtime, batch, subtract(realtime, batch)].map((amount) => formatAmount(amount, currency)),
  ]);
  const figures =
    rows.length > 0 &&
    table(['Day', 'Currency', 'Ledger net>', 'Source net>', 'Difference>'], rows);
  return [summary, figures].filter(Boolean).join('\n');
}

function showFindings({ findings, finding_count }: Reconciliation): string | undefined {
  if (finding_count === 0) return undefined;
  const rows = findings
    .slice(0, SHOWN_ROWS)
    .map((one) => [
      one.source_table,
      one.source_key,
      one.customer_id,
      one.kind,
      one.cause.replace('_', ' '),
      describeSides(one),
    ]);
  const heading = `${counted(finding_count, 'finding')}${finding_count > rows.length ? `, the largest ${rows.length} here (--json lists more)` : ''}:`;
  return `${heading}\n${table(['Table', 'Key', 'Customer', 'Kind', 'Cause', 'Detail'], rows)}`;
}
