import { type Amount, Decimal, isZero, magnitude } from './amount';

const LEAST_SHOWN = '0.001';

/** Whether `part` is more than `percent` of `whole`, by magnitude. No division, so it is exact. */
export function exceedsPercent(part: Amount, whole: Amount, percent: Amount): boolean {
  return new Decimal(magnitude(part)).times('100').gt(new Decimal(magnitude(whole)).times(percent));
}

/** For display, rounded up so that no difference reads as none. Null where `whole` is zero. */
export function percentOf(part: Amount, whole: Amount): string | null {
  if (isZero(whole)) return null;
  const percent = new Decimal(magnitude(part)).times('100').div(magnitude(whole));
  if (!isZero(part) && percent.lt(LEAST_SHOWN)) return LEAST_SHOWN;
  return percent.round(3, Decimal.roundUp).toFixed();
}
