import { type Amount, compareAmounts, formatAmount, ZERO } from '@trueup/money';

const MINUS = '−';

/** Grouped, with at least the currency's decimals, and never rounded. */
export const spellAmount = (amount: string, currency: string): string =>
  formatAmount(amount as Amount, currency).replace('-', MINUS);

/** Grouped, with the decimals that it was given. */
export function spellNumber(value: string | number): string {
  const [whole = '', ...fraction] = String(value).split('.');
  return [spellAmount(whole, ''), ...fraction].join('.');
}

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${spellNumber(count)} ${count === 1 ? one : many}`;

export const spellPercent = (percent: string): string => `${spellNumber(percent)}%`;

export const spellChange = (percent: string): string =>
  `${compareAmounts(percent as Amount, ZERO) > 0 ? '+' : ''}${spellPercent(percent)}`;
