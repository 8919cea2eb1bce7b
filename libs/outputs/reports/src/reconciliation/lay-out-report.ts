import { type DayRange, localTime, monthOf } from '@trueup/calendar';
import type { Document } from '@trueup/documents';
import type { ReconciliationReport } from '@trueup/period-close';
import {
  acceptancesSection,
  changesSection,
  findingsSection,
  repairsSection,
} from './event-sections';
import {
  breachesSection,
  dailySection,
  revenueSection,
  rollForwardSection,
} from './figure-sections';
import { verdictOf } from './verdict';

export function layOutReport(report: ReconciliationReport): Document {
  const { run, from, to, totals } = report;
  const changes = report.restatements ?? report.unchecked_changes;
  const sections = [
    report.breaches.length > 0 ? breachesSection(report) : null,
    run && revenueSection(report),
    rollForwardSection(report),
    changes && changesSection(report, changes),
    run && findingsSection(report),
    repairsSection(report),
    acceptancesSection(report),
    from < to && totals.length > 0 ? dailySection(report) : null,
  ];
  return {
    title: 'Reconciliation report',
    subtitle: nameDays(report),
    verdict: verdictOf(report),
    warnings: report.warnings.map(({ message }) => message),
    facts: factsOf(report),
    sections: sections
      .filter((section) => section !== null)
      .map((section) => ({
        ...section,
        tables: section.tables.filter(({ rows }) => rows.length > 0),
      })),
  };
}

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
