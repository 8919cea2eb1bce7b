import { UserError } from '@trueup/errors';
import { type Database, openDatabase, queryOne, queryRows } from '@trueup/postgres';
import { sleep } from '@trueup/retry';
import { createDatabase } from '@trueup/testing';
import { createBillingSchema } from './create-billing-schema';
import { generate } from './generate';
import { TABLES } from './model/rows';

const HISTORY_ONLY = { ratePerSecond: 1, durationSeconds: 0, seed: 1, backfillDays: 7 };
const BURST = { ratePerSecond: 10_000, durationSeconds: 0.5, seed: 1, backfillDays: 7 };

let source: Awaited<ReturnType<typeof createDatabase>>;
let db: Database;

beforeEach(async () => {
  source = await createDatabase();
  db = source.db;
  await Promise.all([createBillingSchema(db), createBillingSchema(db)]);
});
afterEach(() => source.drop());

async function count(from: string): Promise<number> {
  return (await queryOne<{ n: number }>(db, `SELECT count(*)::integer AS n FROM ${from}`)).n;
}

async function rowCount(): Promise<number> {
  return count(`(${TABLES.map((t) => `SELECT FROM billing.${t}`).join(' UNION ALL ')}) AS rows`);
}

/** A digest of each table, less its times. */
function business(on: Database) {
  const digest = (table: string) => `
    SELECT '${table}' AS name, md5(string_agg(field.value::text, ',' ORDER BY id, field.key))
    FROM billing.${table} AS row, jsonb_each(to_jsonb(row)) AS field WHERE field.key !~ '_at$'`;
  return queryRows(on, `${TABLES.map(digest).join(' UNION ALL ')} ORDER BY name`);
}

async function expectOrdinaryRows(): Promise<void> {
  const faults = [
    'billing.payments WHERE amount_minor < 0 OR completed_at > now()',
    'billing.payments WHERE customer_id NOT IN (SELECT id FROM billing.customers)',
    'billing.payments WHERE invoice_id < 0',
    `billing.invoices WHERE currency = 'JPY' AND total <> round(total)`,
    `billing.invoices WHERE currency <> 'KWD' AND total <> round(total, 2)`,
    `(SELECT payment_id AS id, currency, sum(amount) FROM billing.refunds GROUP BY 1, 2) AS refunds
     LEFT JOIN billing.payments USING (id, currency)
     WHERE sum * CASE currency WHEN 'JPY' THEN 1 WHEN 'KWD' THEN 1000 ELSE 100 END
           > coalesce(amount_minor, 0)`,
  ];
  for (const fault of faults) expect([fault, await count(fault)]).toEqual([fault, 0]);
}

test('ninety days of history hold every kind of billing, and are written only once', async () => {
  await generate(db, { ...HISTORY_ONLY, backfillDays: 90 });

  expect(await rowCount()).toBeGreaterThan(20_000);
  expect(await rowCount()).toBeLessThan(30_000);
  const kinds = await queryRows<{ kind: string }>(
    db,
    `SELECT status::text AS kind FROM billing.invoices UNION SELECT status FROM billing.payments
     UNION SELECT kind::text FROM billing.refunds UNION SELECT type FROM billing.transactions
     UNION SELECT currency FROM billing.refunds`,
  );
  expect(kinds.map(({ kind }) => kind).sort()).toEqual([
    ...['EUR', 'GBP', 'JPY', 'KWD', 'USD', 'adjustment', 'charge', 'chargeback', 'declined'],
    ...['draft', 'open', 'paid', 'proration', 'refund', 'succeeded', 'void'],
  ]);
  const days = 'SELECT DISTINCT extract(day FROM now() - completed_at) FROM billing.payments';
  expect(await count(`(${days}) AS days`)).toBeGreaterThanOrEqual(90);
  expect(await count('billing.invoices WHERE total <> round(total, 2)')).toBeGreaterThan(0);
  await expectOrdinaryRows();

  const before = await business(db);
  await createBillingSchema(db);
  expect(await generate(db, { ...HISTORY_ONLY, seed: 2 })).toEqual({ changes: 0 });
  expect(await business(db)).toEqual(before);
});

test('the same seed gives the same business, even when answers to COMMIT are lost', async () => {
  const other = await createDatabase();
  try {
    await createBillingSchema(other.db);
    let commits = 0;
    other.db.on('acquire', (client) => {
      const query = Object.getPrototypeOf(client).query.bind(client);
      client.query = (async (...args: unknown[]) => {
        const result = await query(...args);
        if (args[0] === 'COMMIT' && ++commits <= 3) throw new Error('Connection terminated');
        return result;
      }) as never;
    });

    const calm = await generate(db, BURST);
    expect(await generate(other.db, BURST)).toEqual(calm);
    expect(commits).toBeGreaterThan(3);
    expect(await business(other.db)).toEqual(await business(db));
  } finally {
    await other.drop();
  }
});

test('a later run carries on, and writes its rate times its duration', async () => {
  await generate(db, HISTORY_ONLY);
  const { last } = await queryOne<{ last: string }>(
    db,
    'SELECT max(id) AS last FROM billing.payments',
  );
  const progress: number[] = [];
  const { changes } = await generate(db, { ...BURST, onProgress: (n) => progress.push(n) });

  expect([5_000, 5_001, 5_002, 5_003]).toContain(changes);
  expect(progress.at(-1)).toBe(changes);
  expect(await count(`billing.payments WHERE id > ${last} AND customer_id = 1`)).toBeGreaterThan(9);
});

test('two generators with one seed share a single history and keep the books sound', async () => {
  const runs = await Promise.all([generate(db, BURST), generate(db, BURST)]);

  expect(runs.filter(({ changes }) => changes > 5_003)).toHaveLength(1);
  await expectOrdinaryRows();
});

test('it starts from nothing, and steps round rows that were spoiled by hand', async () => {
  await generate(db, { ...BURST, backfillDays: 0, durationSeconds: 0.1 });
  await db.query(`UPDATE billing.transactions SET amount = 'NaN'`);
  await db.query(`UPDATE billing.payments SET currency = 'XXX'`);
  const spoiled = () =>
    Promise.all([
      count(`billing.transactions WHERE amount = 'NaN'`),
      count(`billing.payments WHERE currency = 'XXX'`),
    ]);
  const before = await spoiled();

  await generate(db, BURST);
  expect(before).not.toContain(0);
  expect(await spoiled()).toEqual(before);
});

test('it outlives the loss of its connections', async () => {
  const url = new URL(source.url);
  url.searchParams.set('application_name', 'generator');
  const own = openDatabase(url.href);
  const run = generate(own, { ...BURST, durationSeconds: 1, backfillDays: 0 });
  for (let killed = 0; killed < 3;) {
    killed += await count(`(SELECT pg_terminate_backend(pid) FROM pg_stat_activity
      WHERE datname = current_database() AND application_name = 'generator') AS killed`);
    await sleep(50);
  }

  expect((await run.finally(() => own.end())).changes).toBeGreaterThanOrEqual(10_000);
  await expectOrdinaryRows();
});

test('an abort ends an endless run with what it wrote', async () => {
  const stop = new AbortController();
  const { changes } = await generate(db, {
    ...{ ratePerSecond: 0.1, seed: 1, backfillDays: 0, signal: stop.signal },
    onProgress: (soFar) => soFar > 0 && stop.abort(),
  });

  expect(changes).toBeGreaterThan(0);
  expect(await rowCount()).toBe(changes);
});

test('an abort during the backfill leaves no part of it', async () => {
  const stop = new AbortController();
  const run = generate(db, { ...HISTORY_ONLY, backfillDays: 3_650, signal: stop.signal });
  while ((await count('billing.payments_id_seq WHERE is_called')) === 0) await sleep(10);
  stop.abort();

  expect(await run).toEqual({ changes: 0 });
  expect(await rowCount()).toBe(0);
});

test('a fault that waiting cannot cure ends the run', async () => {
  await db.query('ALTER TABLE billing.payments DROP COLUMN provider');
  await expect(generate(db, BURST)).rejects.toThrow(/provider/);

  await db.query('DROP TABLE billing.payments');
  await expect(generate(db, BURST)).rejects.toThrow(UserError);
});
