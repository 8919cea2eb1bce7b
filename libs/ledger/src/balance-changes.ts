import { type Amount, sum } from '@trueup/money';

export interface BalanceChange {
  customerId: string;
  currency: string;
  amount: Amount;
}

/** Postgres allows no NUL in text, so this cannot confuse two balances, whatever a currency's length. */
export const balanceKey = (balance: { customerId: string; currency: string }): string =>
  `${balance.currency}\0${balance.customerId}`;

interface Group {
  first: BalanceChange;
  amounts: Amount[];
}

/** One change for each balance, in the order in which every writer locks them. */
export function netBalanceChanges(changes: Iterable<BalanceChange>): BalanceChange[] {
  const groups = new Map<string, Group>();
  let group: Group | undefined;
  for (const change of changes) {
    if (group?.first.customerId !== change.customerId || group.first.currency !== change.currency) {
      const key = balanceKey(change);
      group = groups.get(key) ?? { first: change, amounts: [] };
      groups.set(key, group);
    }
    group.amounts.push(change.amount);
  }
  return [...groups]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { first, amounts }]) => ({
      customerId: first.customerId,
      currency: first.currency,
      amount: sum(amounts),
    }));
}
