import { formatAmount } from '../format/figures';

export function Money({ amount, currency }: { amount: string; currency: string }) {
  return (
    <span className="money">
      {formatAmount(amount, currency)} <span className="unit">{currency}</span>
    </span>
  );
}
