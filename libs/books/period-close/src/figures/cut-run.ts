import { businessDay, type DayRange } from '@trueup/calendar';
import { isZero, subtract, sum } from '@trueup/money';
import type { Breach, Finding, Run, Total } from '@trueup/reconciliation';
import type { Check, CurrencyTotal, DayTotal } from './report-shape';

const PARTS = ['gross', 'refunds', 'chargebacks', 'payment_count'] as const;

/** What a conclusive run says of these days. What has no date may concern any day. */
export function cutRun(
  run: Run,
  days: DayRange,
  zone: string,
  isAccepted: (breach: Breach) => boolean = () => false,
): Check {
  const isWithin = (day: string) => day >= days.from && day <= days.to;
  const isWhole = run.from !== null && run.to !== null && isWithin(run.from) && isWithin(run.to);
  const dated = run.findings.map((finding) => ({ finding, on: daysOf(finding, zone) }));
  const findings = dated
    .filter(({ on }) => isWhole || on.length === 0 || on.some(isWithin))
    .map(({ finding }) => finding);
  const isExact = isWhole || run.finding_count === run.findings.length;
  const findingCount = isWhole ? run.finding_count : findings.length;

  const movesBalances = (currency: string) =>
    findings.some(({ effects }) =>
      effects.some((effect) => effect.currency === currency && !isZero(effect.balance)),
    );
  const breaches = run.breaches
    .filter(({ scope, currency }) =>
      scope === 'balances' ? isWhole || !isExact || movesBalances(currency) : isWithin(scope),
    )
    .map((breach) => ({ ...breach, is_accepted: isAccepted(breach) }));
  const totals = run.totals
    .filter(({ day }) => isWithin(day))
    .map((total) => ({ ...total, difference: subtract(total.realtime, total.batch) }));
  const differs =
    findingCount > 0 || !isExact || totals.some(sidesDiffer) || (isWhole && run.status !== 'match');

  return {
    run: {
      id: run.id,
      status: breaches.length > 0 ? 'mismatch' : differs ? 'within_tolerance' : 'match',
      requested_by: run.requested_by,
      started_at: run.started_at,
      finished_at: run.finished_at,
      from: run.from,
      to: run.to,
      position: run.position ?? '0',
      finding_count: run.finding_count,
      earlier_finding_count: dated.filter(
        ({ on }) => !isWhole && !on.some(isWithin) && on.some((day) => day < days.from),
      ).length,
    },
    currency_totals: byCurrency(totals),
    totals,
    breaches,
    findings,
    finding_count: findingCount,
    is_finding_count_exact: isExact,
  };
}

/** A held row with no usable amount has no effect, but may still have a date. */
function daysOf({ effects, realtime, batch }: Finding, zone: string): string[] {
  const times = [realtime, batch].map((side) => Date.parse(side?.occurred_at ?? ''));
  return [
    ...effects.flatMap(({ day }) => day ?? []),
    ...times.filter(Number.isFinite).map((epochMs) => businessDay(epochMs, zone)),
  ];
}

const sidesDiffer = (total: Total) =>
  [total, ...PARTS.map((part) => total[part])].some(
    ({ realtime, batch }) => !isZero(subtract(realtime, batch)),
  );

function byCurrency(totals: DayTotal[]): CurrencyTotal[] {
  return [...new Set(totals.map(({ currency }) => currency))].sort().map((currency) => {
    const own = totals.filter((total) => total.currency === currency);
    const add = (pairs: Total['gross'][]) => ({
      realtime: sum(pairs.map(({ realtime }) => realtime)),
      batch: sum(pairs.map(({ batch }) => batch)),
    });
    const part = (name: (typeof PARTS)[number]) => add(own.map((total) => total[name]));
    return {
      currency,
      ...add(own),
      difference: sum(own.map(({ difference }) => difference)),
      gross: part('gross'),
      refunds: part('refunds'),
      chargebacks: part('chargebacks'),
      payment_count: part('payment_count'),
    };
  });
}
