import { type Amount, RunningTotal } from '@trueup/money';

export interface BalanceChange {
  customerId: string;
  currency: string;
  amount: Amount;
}

/** Changes to balances, summed to one for each balance. */
export class NetChanges {
  private readonly byCurrency = new Map<string, Map<string, RunningTotal>>();

  constructor(changes: Iterable<BalanceChange> = []) {
    for (const change of changes) this.add(change);
  }

  add({ customerId, currency, amount }: BalanceChange): void {
    let totals = this.byCurrency.get(currency);
    if (!totals) this.byCurrency.set(currency, (totals = new Map<string, RunningTotal>()));
    let total = totals.get(customerId);
    if (!total) totals.set(customerId, (total = new RunningTotal()));
    total.add(amount);
  }

  /** In the order in which every writer locks them. */
  inLockOrder(): BalanceChange[] {
    return sorted(this.byCurrency).flatMap(([currency, totals]) =>
      sorted(totals).map(([customerId, { amount }]) => ({ customerId, currency, amount })),
    );
  }
}

const sorted = <Value>(byName: Map<string, Value>) =>
  [...byName].sort((a, b) => (a[0] < b[0] ? -1 : 1));
