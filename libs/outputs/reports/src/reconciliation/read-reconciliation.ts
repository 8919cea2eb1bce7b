import { type DayRange, monthOf } from '@trueup/calendar';
import {
  changesSince,
  condensedHistory,
  cutRun,
  type Figures,
  readFigures,
  readPeriod,
  ReportDays,
  rollForward,
} from '@trueup/period-close';
import type { Queryable } from '@trueup/postgres';
import type { Snapshot } from '../report';
import { coveringRun, doubtingRuns } from './find-runs';
import { readAcceptances, readRepairs } from './operator-actions';
import type { ReconciliationReport, Warning } from './result';
import { changeWarnings, laterRunWarnings, NOT_CHECKED, runWarnings } from './warnings';

/** These qualify what a run found, but leave it standing. */
const MILD: Warning['code'][] = ['days_running', 'earlier_findings', 'not_compared'];

/** What is known of these days, from the ledger alone. It lists at most `limit` of each thing. */
export async function readReconciliation(
  { tx, config, now }: Snapshot,
  range: DayRange,
  limit: number,
): Promise<ReconciliationReport> {
  const month = monthOf(range);
  const closed = month === undefined ? undefined : await readPeriod(tx, month);
  const days = new ReportDays(range, closed?.period.timezone ?? config.timezone);
  const latest = await coveringRun(tx, days);
  const figures = closed?.figures ?? (latest && (await readFigures(tx, latest, days)));
  const isRechecked = closed && latest && BigInt(latest.id) > BigInt(closed.figures.run.id);
  const changes = figures ? await changesSince(tx, figures, days, limit) : null;
  const laterRuns = await doubtingRuns(tx, days, figures?.run.id ?? '0');
  const warnings = [
    ...(figures ? changeWarnings(changes, figures, closed !== undefined) : [NOT_CHECKED]),
    ...laterRunWarnings(laterRuns, figures, days),
    ...(figures ? runWarnings(figures, days, now) : []),
  ];

  return {
    status: statusOf(figures, warnings),
    warnings,
    pipeline: config.name,
    from: days.from,
    to: days.to,
    timezone: days.timezone,
    generated_at: now,
    period: closed?.period ?? null,
    ...(figures
      ? { ...figures, findings: figures.findings.slice(0, limit) }
      : await uncheckedFigures(tx, days)),
    recheck: isRechecked ? cutRun(latest, days, days.timezone).run : null,
    restatements: closed ? changes : null,
    unchecked_changes: closed ? null : changes,
    repairs: await readRepairs(tx, days),
    acceptances: await readAcceptances(tx, days),
  };
}

async function uncheckedFigures(db: Queryable, days: ReportDays) {
  return {
    run: null,
    currency_totals: [],
    totals: [],
    breaches: [],
    findings: [],
    finding_count: 0,
    is_finding_count_exact: false,
    roll_forward: await rollForward(db, await condensedHistory(db, days), days),
  };
}

function statusOf(
  figures: Figures | undefined,
  warnings: Warning[],
): ReconciliationReport['status'] {
  if (!figures) return 'not_checked';
  const codes = warnings.map(({ code }) => code).filter((code) => !MILD.includes(code));
  if (codes.includes('restated')) return 'restated';
  return codes.length > 0 && figures.run.status !== 'mismatch' ? 'check_again' : figures.run.status;
}
