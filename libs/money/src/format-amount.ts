import type { Amount } from './amount';
import { minorUnits } from './currency';

/** For people: thousands grouped, and at least the currency's decimals. It never rounds. */
export function formatAmount(amount: Amount, currency: string): string {
  const [whole = '', fraction = ''] = amount.split('.');
  const decimals = fraction.replace(/0+$/, '').padEnd(minorUnits().get(currency) ?? 0, '0');
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ',');
  return decimals ? `${grouped}.${decimals}` : grouped;
}
