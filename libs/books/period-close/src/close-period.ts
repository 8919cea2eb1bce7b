import { type DayRange, daysOfMonth, localTime } from '@trueup/calendar';
import type { Context } from '@trueup/host';
import { inTransaction, type Queryable, queryOne, queryRows } from '@trueup/postgres';
import { describeBreach, type Run } from '@trueup/reconciliation';
import { audit } from '@trueup/store';
import { counted } from '@trueup/text';
import { readFigures } from './figures/read-figures';
import { ReportDays } from './figures/report-days';
import type { Figures, Period } from './figures/report-shape';
import { PERIOD_COLUMNS, readPeriod } from './period';

const NAMED_BREACHES = 10;

export interface CloseRequest {
  month: string;
  closedBy: string;
  note?: string;
  /** Runs a reconciliation of these days. */
  check: (days: DayRange) => Promise<Run>;
}

interface Refusal {
  outcome: 'not_ended' | 'already_closed' | 'inconclusive' | 'differs' | 'needs_note';
  /** Why, and what to do. */
  reason: string;
}

export type Closing = Refusal | { outcome: 'closed'; period: Period; run: Figures['run'] };

/** Reconciles a month that has ended, and freezes its figures if the run allows it. */
export async function closePeriod(
  { ledger, config }: Context,
  request: CloseRequest,
): Promise<Closing> {
  const { month, closedBy, note } = request;
  const range = daysOfMonth(month);
  const days = new ReportDays(range, config.timezone);
  const tooSoonOrLate =
    (await alreadyClosed(ledger, month)) ?? (await notEnded(ledger, month, days));
  if (tooSoonOrLate) return tooSoonOrLate;

  const run = await request.check(range);
  if (run.status === 'inconclusive') {
    const reason = `${month} stays open: run ${run.id} could not check it. ${run.reason ?? ''}`;
    return { outcome: 'inconclusive', reason };
  }
  const figures = await readFigures(ledger, run, days);
  const objection = objectionTo(figures, request, days);
  if (objection) return objection;

  return inTransaction(ledger, async (tx) => {
    const { position, status } = figures.run;
    const [period] = await queryRows<Period>(
      tx,
      `INSERT INTO periods (month, timezone, closed_by, note, position, figures)
       VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING RETURNING ${PERIOD_COLUMNS}`,
      [month, days.timezone, closedBy, note, position, JSON.stringify(figures)],
    );
    // Someone else closed it during our run.
    if (!period) return (await alreadyClosed(tx, month)) as Refusal;
    const details = { month, run: run.id, status, position };
    await audit(tx, { actor: closedBy, action: 'close_period', note, details });
    return { outcome: 'closed', period, run: figures.run };
  });
}

async function alreadyClosed(db: Queryable, month: string): Promise<Refusal | undefined> {
  const closed = await readPeriod(db, month);
  if (!closed) return undefined;
  const { closed_by, closed_at, timezone } = closed.period;
  return {
    outcome: 'already_closed',
    reason: `${month} is already closed, by ${closed_by} at ${localTime(closed_at, timezone)}. Its figures stay as they were.\nSee them, and any restatements, with: trueup period show ${month}`,
  };
}

async function notEnded(
  db: Queryable,
  month: string,
  days: ReportDays,
): Promise<Refusal | undefined> {
  const sql = `SELECT ${days.endAfter('now()')} AS is_running`;
  if (!(await queryOne<{ is_running: boolean }>(db, sql)).is_running) return undefined;
  return {
    outcome: 'not_ended',
    reason: `${month} has not ended in ${days.timezone}. Close it after ${days.to}.\nFor its figures so far, run: trueup report reconciliation --month ${month} --check`,
  };
}

function objectionTo(
  { run, breaches, finding_count }: Figures,
  { month, note }: CloseRequest,
  { from, to }: DayRange,
): Refusal | undefined {
  const found = `${month} stays open: run ${run.id} has ${counted(finding_count, 'finding')}`;
  const nextSteps = [
    `See them with: trueup report reconciliation --month ${month}`,
    `Fix them with: trueup reconcile --from ${from} --to ${to} --repair`,
  ];
  const unaccepted = breaches.filter(({ is_accepted }) => !is_accepted);
  if (unaccepted.length > 0) {
    const lines = [
      `${found}, with ${counted(unaccepted.length, 'difference')} beyond the tolerance that nobody has accepted.`,
      ...unaccepted.slice(0, NAMED_BREACHES).map((breach) => `  ${describeBreach(breach)}`),
      ...nextSteps,
      'Or accept them with: trueup alerts accept books_differ --note WHY, and then close with --note',
    ];
    return { outcome: 'differs', reason: lines.join('\n') };
  }
  if (run.status === 'match' || note !== undefined) return undefined;
  const lines = [
    `${found}, ${run.status === 'mismatch' ? 'whose differences were accepted' : 'within the tolerance'}.`,
    ...nextSteps,
    `Or close it as it is, saying why: trueup period close ${month} --note WHY`,
  ];
  return { outcome: 'needs_note', reason: lines.join('\n') };
}
