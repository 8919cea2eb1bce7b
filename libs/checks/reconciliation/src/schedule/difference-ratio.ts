import { type Amount, compareAmounts, magnitude, percentOf, subtract, ZERO } from '@trueup/money';
import type { Report } from '../report';

export interface AcceptedBreach {
  scope: string;
  currency: string;
}

/**
 * A run's largest difference as a share of the source's figure, and infinite where that is zero.
 * What is within a currency's floor or has been accepted does not count, as it raises no alert.
 */
export function differenceRatio(
  { totals, breaches }: Pick<Report, 'totals' | 'breaches'>,
  floor: Record<string, Amount>,
  accepted: AcceptedBreach[],
): number {
  const ofDays = totals.map(({ day, currency, realtime, batch }) => ({
    scope: day,
    currency,
    difference: subtract(realtime, batch),
    batch,
  }));
  return [...ofDays, ...breaches]
    .filter(
      ({ scope, currency, difference }) =>
        compareAmounts(magnitude(difference), floor[currency] ?? ZERO) > 0 &&
        !accepted.some((one) => one.scope === scope && one.currency === currency),
    )
    .map(({ difference, batch }) => percentOf(difference, batch))
    .reduce((most, percent) => Math.max(most, percent ? Number(`${percent}e-2`) : Infinity), 0);
}
