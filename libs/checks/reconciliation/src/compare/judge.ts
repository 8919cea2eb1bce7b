import {
  type Amount,
  compareAmounts,
  exceedsPercent,
  isZero,
  magnitude,
  percentOf,
  subtract,
  ZERO,
} from '@trueup/money';
import type { DayFigures } from '@trueup/source-postgres';
import { FIGURES } from '@trueup/windows';
import type { Breach, Report, Total } from '../report';
import type { BalanceDrift } from './balance-drift';
import type { SizedFigures } from './daily-figures';

export interface Tolerance {
  /** In percent. */
  tolerance: Amount;
  /** By currency: a difference up to this much is never beyond the tolerance. */
  floor: Record<string, Amount>;
}

export interface Evidence {
  batch: DayFigures[];
  realtime: SizedFigures[];
  balances: BalanceDrift[];
  findingCount: number;
}

const SIZES = ['1d', '1h', '5m'];

/** `match` is no difference at all, `mismatch` is one beyond the tolerance. */
export function judge(
  evidence: Evidence,
  { tolerance, floor }: Tolerance,
): Pick<Report, 'status' | 'totals' | 'breaches'> {
  const breaches: Breach[] = [];
  const weigh = (candidate: Omit<Breach, 'percent'>) => {
    const { currency, difference, batch } = candidate;
    const least = (Object.hasOwn(floor, currency) ? floor[currency] : undefined) ?? ZERO;
    if (
      compareAmounts(magnitude(difference), least) > 0 &&
      exceedsPercent(difference, batch, tolerance)
    ) {
      breaches.push({ ...candidate, percent: percentOf(difference, batch) });
    }
  };

  const totals: Total[] = [];
  let differs = evidence.findingCount > 0;
  for (const { day, currency, sides } of byDayAndCurrency(evidence)) {
    const figure = (side: string, name: (typeof FIGURES)[number]) =>
      sides.get(side)?.[name] ?? ZERO;
    const off = (size: string, name: (typeof FIGURES)[number]) =>
      subtract(figure(size, name), figure('batch', name));
    const pair = (name: (typeof FIGURES)[number]) => ({
      realtime: figure('1d', name),
      batch: figure('batch', name),
    });

    differs ||= SIZES.some((size) => FIGURES.some((name) => !isZero(off(size, name))));
    const [worst = ZERO] = SIZES.map((size) => off(size, 'net')).sort((a, b) =>
      compareAmounts(magnitude(b), magnitude(a)),
    );
    const days = { from: day, to: day };
    weigh({ scope: day, currency, difference: worst, batch: figure('batch', 'net'), days });
    // A day whose entries were all reversed, or came after the cut, has nothing to show.
    if (!sides.has('batch') && FIGURES.every((name) => isZero(figure('1d', name)))) continue;
    totals.push({
      day,
      currency,
      ...pair('net'),
      gross: pair('gross'),
      refunds: pair('refunds'),
      chargebacks: pair('chargebacks'),
      payment_count: pair('payment_count'),
    });
  }
  for (const drift of evidence.balances) weigh({ scope: 'balances', ...drift });

  const status = breaches.length > 0 ? 'mismatch' : differs ? 'within_tolerance' : 'match';
  return { status, totals, breaches };
}

function byDayAndCurrency({ batch, realtime }: Evidence) {
  const groups = new Map<
    string,
    { day: string; currency: string; sides: Map<string, DayFigures> }
  >();
  for (const figures of [...batch.map((one) => ({ ...one, size: 'batch' })), ...realtime]) {
    const { day, currency, size } = figures;
    const group = groups.get(day + currency) ?? {
      day,
      currency,
      sides: new Map<string, DayFigures>(),
    };
    groups.set(day + currency, group);
    group.sides.set(size, figures);
  }
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
}
