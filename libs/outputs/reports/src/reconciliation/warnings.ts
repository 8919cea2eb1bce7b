import { businessDay, localTime } from '@trueup/calendar';
import { formatAmount, isZero, subtract, ZERO } from '@trueup/money';
import {
  type Changes,
  type Check,
  cutRun,
  type Figures,
  type ReportDays,
} from '@trueup/period-close';
import type { Run } from '@trueup/reconciliation';
import { counted } from '@trueup/text';
import type { Warning } from './result';

export const NOT_CHECKED: Warning = {
  code: 'not_checked',
  message:
    'No conclusive reconciliation covers these days. The roll-forward is the ledger’s own, and has not been compared with the source.',
};

/** Where the run itself falls short of vouching for these days. */
export function runWarnings(figures: Figures, days: ReportDays, now: string): Warning[] {
  const { run } = figures;
  const warnings: Warning[] = [];
  const isOver = (time: string) => businessDay(Date.parse(time), days.timezone) > days.to;
  if (!isOver(run.started_at)) {
    warnings.push({
      code: isOver(now) ? 'checked_too_early' : 'days_running',
      message: `Run ${run.id} began at ${localTime(run.started_at, days.timezone)}, before these days were over. It says nothing of what came later.`,
    });
  }
  if (!figures.is_finding_count_exact) {
    warnings.push({
      code: 'findings_capped',
      message: `Run ${run.id} covers more days, and kept only the largest of its ${counted(run.finding_count, 'finding')}. These days may have more than are listed.`,
    });
  }
  if (run.earlier_finding_count > 0) {
    warnings.push({
      code: 'earlier_findings',
      message: `Run ${run.id} has ${counted(run.earlier_finding_count, 'finding')} dated before these days, so the opening and closing balances may be off.`,
    });
  }
  return [...warnings, ...notCompared(figures)];
}

/** History at a run's position also holds what the source committed after the run's cut. */
function notCompared({ run, roll_forward, currency_totals }: Figures): Warning[] {
  const currencies = new Set([...roll_forward, ...currency_totals].map(({ currency }) => currency));
  const gaps = [...currencies].flatMap((currency) => {
    const isOwn = (line: { currency: string }) => line.currency === currency;
    const gap = subtract(
      roll_forward.find(isOwn)?.net_revenue ?? ZERO,
      currency_totals.find(isOwn)?.realtime ?? ZERO,
    );
    return isZero(gap) ? [] : `${formatAmount(gap, currency)} ${currency}`;
  });
  if (gaps.length === 0) return [];
  const message = `Net revenue in the roll-forward differs by ${gaps.join(' and ')} from the ledger’s totals in run ${run.id}. Entries arrived during the run, or a stored total was altered.`;
  return [{ code: 'not_compared', message }];
}

export function changeWarnings(
  changes: Changes | null,
  { run }: Check,
  isClosed: boolean,
): Warning[] {
  if (!changes) return [];
  const entries = `${counted(changes.entry_count, 'entry', 'entries')} dated in or before these days`;
  return [
    isClosed
      ? {
          code: 'restated',
          message: `Since the close, the ledger has gained ${entries}. See Restatements.`,
        }
      : {
          code: 'changed_since',
          message: `Since run ${run.id}, the ledger has gained ${entries}. The figures are those from before.`,
        },
  ];
}

/** Of later runs, newest first: the last that could not tell, and the last that found otherwise. */
export function laterRunWarnings(
  runs: Run[],
  shown: Check | undefined,
  days: ReportDays,
): Warning[] {
  const name = ({ id, finished_at }: Run) =>
    `Run ${id}, at ${localTime(finished_at, days.timezone)},`;
  const known = new Set(shown?.findings.map((finding) => JSON.stringify(finding)));
  const isShown = (finding: object) => known.has(JSON.stringify(finding));
  const differing = runs.find((run) => {
    if (run.status === 'inconclusive') return false;
    const { run: cut, findings, is_finding_count_exact } = cutRun(run, days, days.timezone);
    const isNothingNew = is_finding_count_exact && findings.length > 0 && findings.every(isShown);
    return cut.status !== 'match' && !isNothingNew;
  });
  const inconclusive = runs.find(({ status }) => status === 'inconclusive');

  const warnings: Warning[] = [];
  if (differing) {
    const message = `${name(differing)} found differences in these days that this report does not list.`;
    warnings.push({ code: 'later_run_differs', message });
  }
  if (inconclusive) {
    const message = `${name(inconclusive)} could not check the books. ${inconclusive.reason ?? ''}`;
    warnings.push({ code: 'later_run_inconclusive', message });
  }
  return warnings;
}
