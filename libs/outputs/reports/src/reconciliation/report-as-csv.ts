import { localTime } from '@trueup/calendar';
import { type Line, toCsv } from '@trueup/documents';
import { type Amount, subtract } from '@trueup/money';
import type {
  Changes,
  CurrencyTotal,
  ReconciliationReport,
  RollForward,
} from '@trueup/period-close';
import { describeDifference } from './event-sections';
import { describeOrigin, NET_REVENUE_LINE, ROLL_FORWARD_LINES } from './in-words';
import { verdictOf } from './verdict';

export const reportAsCsv = (report: ReconciliationReport): string => toCsv(linesOf(report));

function linesOf(report: ReconciliationReport): Line[] {
  const { restatements, unchecked_changes, timezone } = report;
  return [
    ...headLines(report),
    ...report.currency_totals.flatMap((total) => totalLines('total', total)),
    ...report.totals.flatMap((total) => totalLines('day', total)),
    ...rollForwardLines('roll_forward', report.roll_forward),
    ...changeLines('restatement', restatements, timezone),
    ...changeLines('unchecked_change', unchecked_changes, timezone),
    ...findingLines(report),
    ...report.repairs.flatMap(({ id, run, at, requested_by, effects, projections_rebuilt }) => {
      const repair = {
        section: 'repair',
        at,
        by: requested_by,
        detail: `Repair ${id} of run ${run}`,
      };
      return [
        ...effects.map(({ currency, amount }) => ({
          ...repair,
          item: 'balance',
          currency,
          amount,
        })),
        ...projections_rebuilt.map((name) => ({ ...repair, item: 'rebuilt', source_table: name })),
      ];
    }),
    ...report.acceptances.flatMap(({ at, accepted_by, note, breaches }) =>
      breaches.map(({ scope, currency, difference }) => ({
        section: 'acceptance',
        ...scopeCells(scope),
        currency,
        difference,
        by: accepted_by,
        at,
        detail: note,
      })),
    ),
  ];
}

const scopeCells = (scope: string): Line =>
  scope === 'balances' ? { item: 'balance' } : { item: 'net', day: scope };

function headLines(report: ReconciliationReport): Line[] {
  const { status, warnings, from, to, timezone, run, period } = report;
  const { headline, lines } = verdictOf(report);
  const breaches = report.breaches.map((breach) => ({
    section: 'breach',
    ...scopeCells(breach.scope),
    currency: breach.currency,
    source: breach.batch,
    difference: breach.difference,
    detail: breach.is_accepted ? 'accepted' : 'not accepted',
  }));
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
  return [...head, ...breaches];
}

function totalLines(section: string, total: CurrencyTotal & { day?: string }): Line[] {
  const { day, currency, gross, refunds, chargebacks, payment_count } = total;
  return Object.entries({ gross, refunds, chargebacks, net: total, payment_count }).map(
    ([item, { realtime, batch }]) => ({
      section,
      item,
      day,
      currency,
      ledger: realtime,
      source: batch,
      difference: subtract(realtime, batch),
    }),
  );
}

const rollForwardLines = (section: string, rollForwards: RollForward[]): Line[] =>
  rollForwards.flatMap((one) =>
    [...ROLL_FORWARD_LINES, NET_REVENUE_LINE].map(({ label, of }) => ({
      section,
      item: label.toLowerCase().replace(' ', '_'),
      currency: one.currency,
      amount: of(one),
    })),
  );

const countLine = (section: string, count: number, listed: number, item = 'exact'): Line => ({
  section: `${section}_count`,
  item,
  amount: String(count) as Amount,
  detail: `${listed} listed`,
});

function changeLines(section: string, changes: Changes | null, zone: string): Line[] {
  if (!changes) return [];
  return [
    ...rollForwardLines('roll_forward_now', changes.roll_forward),
    countLine(section, changes.entry_count, changes.entries.length),
    ...changes.entries.map((entry) => ({
      section,
      item: `${entry.transaction_type.toLowerCase()}${entry.is_reversal ? '_reversed' : ''}`,
      day: localTime(entry.occurred_at, zone).slice(0, 10),
      currency: entry.currency,
      amount: entry.amount,
      source_table: entry.source_table,
      source_key: entry.source_key,
      customer_id: entry.customer_id,
      at: entry.recorded_at,
      detail: describeOrigin(entry.origin),
    })),
  ];
}

/** A line for each effect: on net revenue under `difference`, and on the balance under `amount`. */
function findingLines({
  run,
  findings,
  finding_count,
  is_finding_count_exact,
}: ReconciliationReport): Line[] {
  if (!run) return [];
  const lines = findings.flatMap((finding): Line[] => {
    const { kind, source_table, source_key, customer_id, effects } = finding;
    const row = {
      section: 'finding',
      item: kind,
      source_table,
      source_key,
      customer_id,
      detail: describeDifference(finding),
    };
    if (effects.length === 0) return [row];
    return effects.map(({ net, balance, ...where }) => ({
      ...row,
      ...where,
      difference: net,
      amount: balance,
    }));
  });
  return [
    countLine(
      'finding',
      finding_count,
      findings.length,
      is_finding_count_exact ? 'exact' : 'at_least',
    ),
    ...lines,
  ];
}
