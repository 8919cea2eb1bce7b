import type { Amount } from './amount';
import { minorUnits } from './currency';

/** With the currency's decimals, and any further ones that are not zero. It never rounds. */
export function withDecimals(amount: Amount, currency: string): Amount {
  const [whole = '', fraction = ''] = amount.split('.');
  const decimals = fraction.replace(/0+$/, '').padEnd(minorUnits().get(currency) ?? 0, '0');
  return (decimals ? `${whole}.${decimals}` : whole) as Amount;
}

/** For people: thousands grouped, and at least the currency's decimals. It never rounds. */
export function formatAmount(amount: Amount, currency: string): string {
  const [whole = '', decimals] = withDecimals(amount, currency).split('.');
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ',');
  return decimals ? `${grouped}.${decimals}` : grouped;
}
