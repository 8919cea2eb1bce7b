import {
  type Change,
  type LedgerInput,
  NetChanges,
  planBatch,
  type StoredRow,
  supersedes,
  type Version,
} from '@trueup/decide';
import type { SourceMapping } from '@trueup/mapping';

export interface Books {
  rows: Map<string, StoredRow>;
  balances: { customerId: string; amount: string }[];
  history: {
    key: string;
    revision: number;
    isReversal: boolean;
    customerId: string;
    amount: string;
    occurredAt: string;
  }[];
}

/** What a simulation writes to: the core alone, or the whole write path on Postgres. */
export interface SimulatedLedger {
  source: SourceMapping;
  write(inputs: LedgerInput[], crashesBeforeCommit: boolean): Promise<void>;
  read(): Promise<Books>;
}

export const SIMULATED_MAPPING = {
  key: 'id',
  type: 'CHARGE',
  customer: 'customer',
  amount: 'amount',
  currency: { value: 'USD' },
  occurred_at: 'at',
  when: { status: 'open' },
  decimals: 'string',
};

/** The core's decisions, kept in memory. */
export function memoryLedger(source: SourceMapping): SimulatedLedger {
  let committed = {
    rows: new Map<string, StoredRow>(),
    balances: new NetChanges().inLockOrder(),
    history: [] as Books['history'],
    truncatedAt: null as Version | null,
  };

  const write = (inputs: LedgerInput[], crashesBeforeCommit: boolean) => {
    const tx = { ...committed, rows: new Map(committed.rows), history: [...committed.history] };
    const apply = (changes: Change[]) => {
      const { rows, entries } = planBatch(changes, {
        row: (_, key) => tx.rows.get(key),
        truncatedAt: () => tx.truncatedAt,
      });
      for (const { key, after } of rows) tx.rows.set(key, after);
      for (const { change, posting, revision, isReversal } of entries) {
        tx.history.push({ ...posting, key: change.key, revision, isReversal });
      }
      const postings = entries.map(({ posting }) => posting);
      tx.balances = new NetChanges([...tx.balances, ...postings]).inLockOrder();
    };

    const changes: Change[] = [];
    for (const input of inputs) {
      if (input.action === 'unusable') throw new Error(input.rejection.detail);
      if (input.action !== 'truncate-table') {
        changes.push(input);
      } else if (!tx.truncatedAt || supersedes(input, tx.truncatedAt)) {
        apply(changes.splice(0));
        const live = [...tx.rows].filter(([, row]) => !row.isDeleted);
        apply(live.map(([key]) => ({ ...input, action: 'truncate', key, fields: {} })));
        tx.truncatedAt = input;
      }
    }
    apply(changes);
    if (!crashesBeforeCommit) committed = tx;
    return Promise.resolve();
  };
  return { source, write, read: () => Promise.resolve(committed) };
}
