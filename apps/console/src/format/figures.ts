import { type Amount, compareAmounts, formatAmount as formatPlain, ZERO } from '@trueup/money';

const MINUS = '−';

/** Grouped, with at least the currency's decimals, and never rounded. */
export const formatAmount = (amount: string, currency: string): string =>
  formatPlain(amount as Amount, currency).replace('-', MINUS);

/** Grouped, with the decimals that it was given. */
export function formatNumber(value: string | number): string {
  const [whole = '', ...fraction] = String(value).split('.');
  return [formatAmount(whole, ''), ...fraction].join('.');
}

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${formatNumber(count)} ${count === 1 ? one : many}`;

export const formatPercent = (percent: string): string => `${formatNumber(percent)}%`;

export const formatChange = (percent: string): string =>
  `${compareAmounts(percent as Amount, ZERO) > 0 ? '+' : ''}${formatPercent(percent)}`;
