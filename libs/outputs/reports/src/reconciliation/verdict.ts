import type { Document } from '@trueup/documents';
import type { Conclusion } from '@trueup/period-close';
import { counted } from '@trueup/text';
import type { ReconciliationReport, Warning } from './result';

const FOUND: Record<Conclusion, string> = {
  match: 'no difference between the ledger and the source',
  within_tolerance: 'differences, all within the tolerance',
  mismatch: 'differences beyond the tolerance',
};

type Verdict = Document['verdict'];

const HEADLINES: Record<ReconciliationReport['status'], [Verdict['tone'], string]> = {
  match: ['good', 'Reconciled: the ledger equals the source'],
  within_tolerance: ['caution', 'Small differences, within the tolerance'],
  mismatch: ['bad', 'Not reconciled: the ledger differs from the source'],
  not_checked: ['bad', 'Not checked: these days have not been reconciled'],
  check_again: ['caution', 'Check again: the last result is not the whole story'],
  restated: ['caution', 'Closed, and restated since'],
};

export function verdictOf(report: ReconciliationReport): Verdict {
  const { status, run, period, breaches, from, to } = report;
  const accepted = breaches.filter(({ is_accepted }) => is_accepted).length;
  const days = `--from ${from} --to ${to}`;
  const lines = [
    run && `Run ${run.id} found ${FOUND[run.status]} in these days.`,
    breaches.length > 0 &&
      `Accepted: ${accepted} of ${counted(breaches.length, 'such difference')}.`,
    period && 'The month was closed on that run, and its figures are frozen.',
    (status === 'not_checked' || status === 'check_again') &&
      `To check now, run: trueup report reconciliation ${days} --check`,
  ];
  const [tone, headline] = headlineOf(report);
  return { tone, headline, lines: lines.filter((line) => typeof line === 'string') };
}

function headlineOf({
  status,
  breaches,
  warnings,
}: ReconciliationReport): [Verdict['tone'], string] {
  const has = (code: Warning['code']) => warnings.some((warning) => warning.code === code);
  if (has('later_run_differs')) return ['bad', HEADLINES[status][1]];
  if (status === 'mismatch' && breaches.every(({ is_accepted }) => is_accepted))
    return ['caution', 'The ledger differs from the source, and this was accepted'];
  if (status === 'match' && has('days_running'))
    return ['good', 'Reconciled so far: these days are not over'];
  return HEADLINES[status];
}
