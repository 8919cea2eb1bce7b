import { TRANSACTION_TYPES, type TransactionType } from '@trueup/mapping';
import { type Amount, isZero, negate, sum } from '@trueup/money';
import { type Queryable, queryRows } from '@trueup/postgres';
import type { ReportDays } from './report-days';
import type { RollForward } from './report-shape';

interface Part {
  currency: string;
  /** Null for what came before the days. */
  type: TransactionType | null;
  amount: Amount;
}

/** From the balances before these days to those after them, by some entries of history. */
export async function rollForward(
  db: Queryable,
  entries: string,
  days: ReportDays,
): Promise<RollForward[]> {
  const parts = await queryRows<Part>(
    db,
    `SELECT currency, CASE WHEN NOT ${days.beginAfter('occurred_at')} THEN transaction_type END AS type,
            sum(amount) AS amount
     FROM ${entries} entry WHERE ${days.endAfter('occurred_at')} GROUP BY 1, 2`,
  );
  // A currency that was settled before these days, and has not moved in them, has nothing to show.
  return fromParts(parts.filter(({ type, amount }) => type !== null || !isZero(amount)));
}

export function addRollForwards(...lists: RollForward[][]): RollForward[] {
  return fromParts(
    lists
      .flat()
      .flatMap(({ currency, opening, movements }) => [
        { currency, type: null, amount: opening },
        ...TRANSACTION_TYPES.map((type) => ({ currency, type, amount: movements[type] })),
      ]),
  );
}

function fromParts(parts: Part[]): RollForward[] {
  return [...new Set(parts.map(({ currency }) => currency))].sort().map((currency) => {
    const total = (...types: Part['type'][]) =>
      sum(
        parts
          .filter((part) => part.currency === currency && types.includes(part.type))
          .map(({ amount }) => amount),
      );
    const movements = Object.fromEntries(TRANSACTION_TYPES.map((type) => [type, total(type)]));
    return {
      currency,
      opening: total(null),
      movements: movements as RollForward['movements'],
      closing: total(null, ...TRANSACTION_TYPES),
      net_revenue: negate(total('PAYMENT', 'REFUND', 'CHARGEBACK')),
    };
  });
}
