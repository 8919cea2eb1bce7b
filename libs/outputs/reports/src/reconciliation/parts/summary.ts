import { type DayRange, localTime, monthOf } from '@trueup/calendar';
import type { Document } from '@trueup/documents';
import type { Part, Report } from '../../report';
import type { Line } from '../csv-lines';
import type { ReconciliationReport } from '../result';
import { verdictOf } from '../verdict';

export const header = (report: ReconciliationReport): ReturnType<Report['header']> => ({
  subtitle: nameDays(report),
  verdict: verdictOf(report),
  warnings: report.warnings.map(({ message }) => message),
  facts: factsOf(report),
});

/** In CSV, what the header tells people. */
export const summaryPart: Part<ReconciliationReport> = { csvRows: summaryLines };

function nameDays({ from, to }: DayRange): string {
  const format = (day: string, options: Intl.DateTimeFormatOptions = { dateStyle: 'long' }) =>
    new Date(day).toLocaleDateString('en-GB', { timeZone: 'UTC', ...options });
  if (monthOf({ from, to })) return format(from, { month: 'long', year: 'numeric' });
  return from === to ? format(from) : `${format(from)} to ${format(to)}`;
}

function factsOf(report: ReconciliationReport) {
  const { pipeline, from, to, timezone, generated_at, run, period, recheck } = report;
  const time = (at: string) => localTime(at, timezone).slice(0, 16);
  const facts: Document['facts'] = [
    ['Pipeline', pipeline],
    ['Days', `${from} to ${to}, ${timezone} time`],
  ];
  if (run) {
    const covered = run.from && run.to ? `${run.from} to ${run.to}` : 'all days';
    const over = run.from === from && run.to === to ? '' : `, over ${covered}`;
    facts.push([
      'Checked',
      `${time(run.finished_at)} by ${run.requested_by} (run ${run.id}${over})`,
    ]);
  }
  if (period) facts.push(['Closed', `${time(period.closed_at)} by ${period.closed_by}`]);
  if (period?.note) facts.push(['Note', period.note]);
  if (recheck) {
    const result = recheck.status.replace('_', ' ');
    facts.push(['Rechecked', `${time(recheck.finished_at)} (run ${recheck.id}): ${result}`]);
  }
  facts.push(['Prepared', time(generated_at)]);
  return facts;
}

function summaryLines(report: ReconciliationReport): Line[] {
  const { status, warnings, from, to, timezone, run, period } = report;
  const { headline, lines } = verdictOf(report);
  const head: Line[] = [
    {
      section: 'verdict',
      item: status,
      at: report.generated_at,
      detail: [`${headline}.`, ...lines].join(' '),
    },
    ...warnings.map(({ code, message }) => ({ section: 'warning', item: code, detail: message })),
    { section: 'days', item: 'from', day: from, detail: timezone },
    { section: 'days', item: 'to', day: to, detail: timezone },
  ];
  if (run)
    head.push({
      section: 'run',
      item: run.id,
      by: run.requested_by,
      at: run.finished_at,
      detail: run.status,
    });
  if (period)
    head.push({
      section: 'closed',
      item: period.month,
      by: period.closed_by,
      at: period.closed_at,
      detail: period.note,
    });
  return head;
}
