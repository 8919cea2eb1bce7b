import type { CheckedDay } from '@trueup/api';
import { type Amount, magnitude } from '@trueup/money';
import { formatPercent } from '../format/figures';
import { Money } from '../ui/money';

export function Breaches({ breaches }: Pick<CheckedDay, 'breaches'>) {
  if (breaches.length === 0) return null;
  return (
    <ul className="bullets">
      {breaches.map(({ scope, currency, difference, percent, is_accepted }) => (
        <li key={scope + currency}>
          {scope === 'balances' ? "Customers' balances are" : 'Net revenue is'} off by{' '}
          <Money amount={magnitude(difference as Amount)} currency={currency} />
          {percent !== null && ` (${formatPercent(percent)})`}
          {is_accepted && ', which was accepted'}
        </li>
      ))}
    </ul>
  );
}
