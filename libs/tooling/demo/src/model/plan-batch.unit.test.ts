import { DAY_MS, MOST_CHANGES_PER_EVENT } from './business-event';
import { isDraftKey, type RowChange } from './change-set';
import { type KeyRanges, type Lookup, planBatch } from './plan-batch';
import { Random } from './random';
import { type Row, type Rows, type Table, TABLES } from './rows';

const START_MS = Date.parse('2026-01-01T00:00:00Z');

/** Runs the model against tables held in memory. A row's key is its index plus one. */
function simulate(seed: number, { startMs = START_MS, batches = 100, events = 100 } = {}) {
  const tables = Object.fromEntries(TABLES.map((table) => [table, []])) as never as Record<
    Table,
    (Row | undefined)[]
  >;
  const log: { change: RowChange; before: Row | undefined }[][] = [];

  for (let batch = 0; batch < batches; batch++) {
    const ranges: KeyRanges = {};
    for (const table of TABLES) {
      if (tables[table].length) ranges[table] = { first: 1n, last: BigInt(tables[table].length) };
    }
    const eventTimesMs = new Array(events).fill(startMs + batch * DAY_MS);
    const random = new Random(seed, `${batch}`);
    const plan = planBatch(random, ranges, { eventTimesMs, earliestMs: startMs });

    const found = new Map<Lookup, Row>();
    for (const lookup of plan.lookups) {
      const row = tables[lookup.table]
        .slice(Number(lookup.fromKey) - 1, Number(lookup.fromKey) + 50)
        .find(
          (row) => row && (!lookup.status || (row as Rows['payments']).status === lookup.status),
        );
      if (row) found.set(lookup, row);
    }
    const changes = plan.decide(found);

    const keys = new Map<unknown, bigint>();
    for (const change of changes) {
      if (change.op === 'delete' || !isDraftKey(change.row.id)) continue;
      keys.set(change.row.id, BigInt(tables[change.table].push(undefined)));
    }
    const stored = (change: RowChange) =>
      change.op === 'insert' ? undefined : tables[change.table][Number(change.key) - 1];
    log.push(changes.map((change) => ({ change, before: stored(change) })));
    for (const change of changes) {
      if (change.op !== 'insert') tables[change.table][Number(change.key) - 1] = undefined;
      if (change.op === 'delete') continue;
      const fields = Object.entries(change.row).map(([name, value]) => {
        return [name, (name.endsWith('id') && keys.get(value)) || value];
      });
      const row = Object.fromEntries(fields) as Row;
      tables[change.table][Number(row.id) - 1] = row;
    }
  }
  const rows = <T extends Table>(table: T) => tables[table].filter(Boolean) as Rows[T][];
  return { rows, log };
}

const business = (run: ReturnType<typeof simulate>) =>
  JSON.stringify(TABLES.map(run.rows), (name, value) => {
    if (name.endsWith('_at')) return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  });

test('a seed gives the same business at any time, and another seed does not', () => {
  const first = business(simulate(1, { batches: 20 }));
  expect(business(simulate(1, { batches: 20, startMs: START_MS + 123_456_789 }))).toBe(first);
  expect(business(simulate(2, { batches: 20 }))).not.toBe(first);
});

test('no event changes more rows than the pacing allows for', () => {
  const sizes = simulate(1, { batches: 3_000, events: 1 }).log.map((batch) => batch.length);
  expect(Math.max(...sizes)).toBe(MOST_CHANGES_PER_EVENT);
});

describe.each([1, 2, 3])('with seed %i', (seed) => {
  const { rows, log } = simulate(seed);

  test('every kind of edit happens', () => {
    const seen = log.flat().flatMap(({ change, before }) => {
      if (change.op !== 'update') return `${change.table} ${change.op}`;
      return Object.entries(change.row)
        .filter(([name, value]) => value !== before?.[name as keyof Row])
        .map(([name]) => `${change.table}.${name}`);
    });
    expect([...new Set(seen)]).toEqual(
      expect.arrayContaining([
        ...['invoices', 'payments', 'refunds', 'transactions'].map((table) => `${table} delete`),
        ...['id', 'amount_minor', 'customer_id', 'completed_at'].map((name) => `payments.${name}`),
        ...['id', 'amount', 'customer_id', 'posted_at'].map((name) => `transactions.${name}`),
        ...['invoices.total', 'invoices.status', 'refunds.amount', 'subscriptions.plan'],
      ]),
    );
  });

  test('a batch changes a stored row at most once', () => {
    for (const batch of log) {
      const keys = batch.flatMap(({ change }) =>
        change.op === 'insert' ? [] : `${change.table}/${change.key}`,
      );
      expect(new Set(keys).size).toBe(keys.length);
    }
  });

  test('refunds stay within their payment, and come after it', () => {
    const payments = new Map(rows('payments').map((payment) => [payment.id, { ...payment }]));
    expect(rows('refunds').length).toBeGreaterThan(100);
    for (const { payment_id, amount, currency, customer_id, refunded_at } of rows('refunds')) {
      const payment = payments.get(payment_id);
      if (!payment) throw new Error(`Payment ${payment_id} is gone`);
      payment.amount_minor -= amount;
      expect(payment).toMatchObject({ status: 'succeeded', currency, customer_id });
      expect(payment.amount_minor).toBeGreaterThanOrEqual(0n);
      expect(refunded_at).toBeGreaterThanOrEqual(payment.completed_at);
    }
  });

  test('a few customers are very busy', () => {
    const busy = rows('payments').filter(({ customer_id }) => customer_id <= 5n);
    expect(rows('customers').length).toBeGreaterThan(400);
    expect(busy.length * 5).toBeGreaterThan(rows('payments').length);
  });
});
