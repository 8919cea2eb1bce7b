import { describeBreach } from '@trueup/reconciliation';
import type { Conclusion, ReconciliationReport } from '../report/report-shape';
import type { Document } from './document';
import { counted } from './in-words';

const NAMED_BREACHES = 8;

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

export function verdictOf({
  status,
  run,
  period,
  breaches,
  from,
  to,
}: ReconciliationReport): Verdict {
  const isAccepted = status === 'mismatch' && breaches.every(({ is_accepted }) => is_accepted);
  const [tone, headline] = isAccepted
    ? (['caution', 'The ledger differs from the source, and this was accepted'] as const)
    : HEADLINES[status];
  const unnamed = breaches.length - NAMED_BREACHES;
  const needsCheck = status === 'not_checked' || status === 'check_again';
  const lines = [
    run &&
      `Run ${run.id} found ${FOUND[run.status]} in these days.${period ? ' The month was closed on it, and its figures are frozen.' : ''}`,
    ...breaches
      .slice(0, NAMED_BREACHES)
      .map((breach) => `${describeBreach(breach)}.${breach.is_accepted ? ' Accepted.' : ''}`),
    unnamed > 0 && `And ${counted(unnamed, 'more difference')} beyond the tolerance.`,
    needsCheck &&
      `To check now, run: trueup ${period ? `reconcile --from ${from} --to ${to}` : `report reconciliation --from ${from} --to ${to} --check`}`,
  ];
  return { tone, headline, lines: lines.filter((line) => typeof line === 'string') };
}
