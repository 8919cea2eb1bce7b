import { randomBytes } from 'node:crypto';
import { withConnection } from '@trueup/postgres';
import { waitAtFence } from '@trueup/reconciliation';
import { eventually, ITEMS_MAPPING, TestPipeline } from '@trueup/testing';

/** A table for each case, whose rows are charges to a customer of the table's name. */
const TABLES = {
  early: {},
  backdated: {},
  defaulted: { amount: 'numeric(14,2) DEFAULT 5.00' },
  toasted: { note: 'text' },
  generated: {
    quantity: 'integer',
    amount: 'numeric(14,2) GENERATED ALWAYS AS (quantity * 2.5) STORED',
  },
  emptied: {},
  monthly: {},
  zoned: { currency: `text DEFAULT 'EUR'` },
  zoneless: { currency: `text DEFAULT 'GBP'`, at: 'timestamp' },
  absurd: { amount: 'numeric', at: 'timestamp DEFAULT now()' },
  absurd_days: { at: 'date' },
  absurd_zoned: {},
  'Added Later': {},
};

const LONG_TEXT = randomBytes(50_000).toString('hex');

const createTable = ([name, own]) => {
  const columns = Object.entries({
    id: 'integer',
    amount: 'numeric(14,2)',
    kind: `text DEFAULT 'charge'`,
    customer: `text DEFAULT '${name}'`,
    currency: `text DEFAULT 'USD'`,
    at: 'timestamptz DEFAULT now()',
    ...own,
  }).map((column) => column.join(' '));
  return name === 'monthly'
    ? `CREATE TABLE monthly (${columns}, PRIMARY KEY (id, at)) PARTITION BY RANGE (at);
       CREATE TABLE january PARTITION OF monthly FOR VALUES FROM ('2026-01-01') TO ('2026-02-01')`
    : `CREATE TABLE "${name}" (${columns}, PRIMARY KEY (id))`;
};

const OWN_MAPPING = {
  monthly: { key: ['id', 'at'] },
  toasted: { when: { note: [LONG_TEXT] } },
};
const configOf = (names) => ({
  sources: Object.fromEntries(
    names.map((name) => [`public.${name}`, { ...ITEMS_MAPPING, ...OWN_MAPPING[name] }]),
  ),
});

const lateJanuary = (id) =>
  ['zoned', 'zoneless']
    .map(
      (table) =>
        `INSERT INTO ${table} (id, amount, kind, at) VALUES (${id}, 10, 'payment', '2026-01-31 23:30');`,
    )
    .join('');

let pipeline, context, services;

beforeAll(async () => {
  pipeline = await TestPipeline.create({
    config: configOf(Object.keys(TABLES).filter((name) => name !== 'Added Later')),
    sql: `${Object.entries(TABLES).map(createTable).join(';')}; ${lateJanuary(1)}
          ALTER TABLE generated REPLICA IDENTITY FULL;
          INSERT INTO generated (id, quantity) VALUES (1, 4);
          INSERT INTO defaulted (id, amount) VALUES (1, NULL);
          INSERT INTO "Added Later" (id, amount) SELECT n, 1 FROM generate_series(1, 5000) n`,
  });
  context = pipeline.context();
  services = pipeline.spawn('run', 'projector', 'aggregator');
});
afterAll(() => pipeline.close());

const query = async (sql) => (await pipeline.ledger.query(sql)).rows;
const balance = async (customer) => (await pipeline.balances())[`${customer} USD`];
const held = (table) =>
  query(
    `SELECT source_key, reason FROM dead_letters
     WHERE source_table = 'public.${table}' AND resolved_at IS NULL ORDER BY 1`,
  );

async function change(sql) {
  await pipeline.source.query(sql);
  await waitAtFence(context, { untilMs: Date.now() + 180_000 });
}

test('a transaction that was open when the connector began is counted once', async () => {
  await withConnection(pipeline.source, async (open) => {
    await open.query('BEGIN; INSERT INTO early (id, amount) VALUES (1, 10)');
    await pipeline.trueup('connector', 'apply');
    await eventually(async () => {
      const slots = 'SELECT FROM pg_replication_slots WHERE database = current_database()';
      expect((await pipeline.source.query(slots)).rowCount).toBe(1);
    });
    await open.query('COMMIT');
  });
  await pipeline.wait();
  expect(await balance('early')).toBe('10');
});

test('a payment dated 400 days ago moves its old window, and its key-only delete moves it back', async () => {
  const figures = async () => [
    await balance('backdated'),
    await query(
      `SELECT trim_scale(coalesce(sum(net), 0)) AS net FROM revenue_windows
       WHERE window_size = '1d' AND currency = 'USD' AND window_start < now() - interval '399 days'`,
    ),
  ];
  await change(
    `INSERT INTO backdated (id, amount, kind, at) VALUES (1, 10, 'payment', now() - interval '400 days')`,
  );
  expect(await figures()).toEqual(['-10', [{ net: '10' }]]);
  await change('DELETE FROM backdated');
  expect(await figures()).toEqual(['0', [{ net: '0' }]]);
});

test('a NULL amount is never read as its default', async () => {
  await change('INSERT INTO defaulted (id, amount) VALUES (2, NULL), (3, 1)');
  expect(await balance('defaulted')).toBe('1');
  expect(await held('defaulted')).toEqual([
    { source_key: '1', reason: 'amount_missing' },
    { source_key: '2', reason: 'amount_missing' },
  ]);
});

test('a large mapped text is kept when an update leaves it out', async () => {
  await change(`INSERT INTO toasted (id, amount, note) VALUES (1, 10, '${LONG_TEXT}')`);
  await change('UPDATE toasted SET amount = 15');
  expect(await balance('toasted')).toBe('15');
  await change('UPDATE toasted SET id = 2, amount = 16');
  expect(await balance('toasted')).toBe('16');
});

test('a stored generated amount comes by snapshot and by stream', async () => {
  expect(await balance('generated')).toBe('10');
  await change(
    'UPDATE generated SET quantity = 6; INSERT INTO generated (id, quantity) VALUES (2, 1)',
  );
  expect(await balance('generated')).toBe('17.5');
});

test('a truncate clears rows on every Kafka partition, and spares the insert after it', async () => {
  await change('INSERT INTO emptied (id, amount) SELECT n, 10 FROM generate_series(1, 40) n');
  expect(
    await query(
      `SELECT count(DISTINCT origin_partition) FROM transaction_history WHERE customer_id = 'emptied'`,
    ),
  ).toEqual([{ count: '4' }]);
  await change('TRUNCATE emptied; INSERT INTO emptied (id, amount) VALUES (7, 5)');
  expect(await balance('emptied')).toBe('5');
});

test('a new partition of the source is followed, and so is a row that moves between two', async () => {
  await change(
    `CREATE TABLE february PARTITION OF monthly FOR VALUES FROM ('2026-02-01') TO ('2026-03-01');
     INSERT INTO monthly (id, amount, at) VALUES (1, 10, '2026-02-10')`,
  );
  expect(await balance('monthly')).toBe('10');
  await change(`UPDATE monthly SET at = '2026-01-10', amount = 11`);
  expect(await balance('monthly')).toBe('11');
});

test("windows do not depend on the process's zone, the column's type or the way a row came", async () => {
  expect(process.env.TZ).toBe('Asia/Shanghai');
  await change(lateJanuary(2));
  const windows = await query(
    `SELECT concat_ws(' ', currency, window_size, window_start, trim_scale(net)) AS line
     FROM revenue_windows WHERE currency <> 'USD' ORDER BY currency, window_size`,
  );
  expect(windows.map(({ line }) => line)).toEqual(
    ['EUR', 'GBP'].flatMap((currency) => [
      `${currency} 1d 2026-01-31 00:00:00+00 20`,
      `${currency} 1h 2026-01-31 23:00:00+00 20`,
      `${currency} 5m 2026-01-31 23:30:00+00 20`,
    ]),
  );
});

test('NaN, infinities and absurd years are held with their reasons, and make no partition', async () => {
  const partitions = `SELECT count(*) FROM pg_partition_tree('transaction_history')`;
  const before = await query(partitions);
  const tables = ['absurd', 'absurd_days', 'absurd_zoned'];
  const times = ['infinity', '-infinity', '20261-03-01', '0044-03-15 BC'];
  await change(
    `INSERT INTO absurd (id, amount) VALUES (8, 'NaN'), (9, 'Infinity');
     ${tables.map((table) => `INSERT INTO ${table} (id, amount, at) VALUES ${times.map((time, id) => `(${id}, 10, '${time}')`)}`).join(';')}`,
  );

  const badTimes = times.map((_, id) => ({ source_key: String(id), reason: 'time_invalid' }));
  expect(await held('absurd_days')).toEqual(badTimes);
  expect(await held('absurd_zoned')).toEqual(badTimes);
  expect(await held('absurd')).toEqual([
    ...badTimes,
    { source_key: '8', reason: 'amount_invalid' },
    { source_key: '9', reason: 'amount_invalid' },
  ]);
  expect(await query(partitions)).toEqual(before);
});

test('a table that is mapped later is in the ledger whole once "wait" returns', async () => {
  await services.stop();
  pipeline.configure(configOf(Object.keys(TABLES)));
  context = pipeline.context();
  pipeline.spawn('run', 'projector', 'aggregator');
  await pipeline.trueup('connector', 'apply');
  await change(
    'UPDATE "Added Later" SET amount = 2 WHERE id <= 10; DELETE FROM "Added Later" WHERE id = 5000',
  );
  expect(await balance('Added Later')).toBe('5009');
});

test('once the bad rows are gone, reconciliation finds nothing', async () => {
  await change(
    `DELETE FROM defaulted WHERE amount IS NULL; DELETE FROM absurd WHERE id < 10;
     DELETE FROM absurd_days; TRUNCATE absurd_zoned`,
  );
  expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match', findings: [] });
  expect(await query('SELECT detail FROM dead_letters WHERE resolved_at IS NULL')).toEqual([]);
  expect(pipeline.pager.events('slot_lost')).toEqual([]);
});
