import { sum } from '@trueup/money';
import { sourceOf } from '@trueup/source-postgres';
import {
  checkDays,
  eventually,
  items,
  ITEMS_MAPPING,
  named,
  REPAIR,
  TestPipeline,
  writeUnseen,
} from '@trueup/testing';

// Each case has a day of its own, so that what one leaves behind is outside the next one's range.

const ODD_TABLE = `public.it's Odd`;
const ODD_SQL = `"it's Odd"`;

let pipeline, context, services;

beforeAll(async () => {
  pipeline = await TestPipeline.create({
    config: {
      timezone: 'Europe/London',
      sources: {
        'public.items': ITEMS_MAPPING,
        'public.loose': ITEMS_MAPPING,
        [ODD_TABLE]: { ...ITEMS_MAPPING, key: ['id', "o'part"], when: { state: ["it's \\ on"] } },
      },
    },
    sql: `${items().sql};
      CREATE TABLE loose (id int PRIMARY KEY, amount numeric, kind text, customer text, currency text, at timestamptz);
      CREATE TABLE ${ODD_SQL} (LIKE items INCLUDING DEFAULTS, "o'part" text, state text, PRIMARY KEY (id, "o'part"))`,
  });
  services = await pipeline.start();
  context = pipeline.context();
});
afterAll(() => pipeline.close());

const write = (sql) => pipeline.source.query(sql);
const miss = (sql, table = 'items') => writeUnseen(pipeline, table, sql);
const pay = (id, amount, at, customer = 'ann') =>
  `INSERT INTO items VALUES (${id}, ${amount}, 'payment', '${customer}', 'USD', '${at}')`;
const incidents = async () => (await context.alerts.recent(10)).map(({ cause }) => cause);

/** As if the ledger had last moved that much earlier. A frozen projector may hold some rows. */
const ageLedger = (interval) =>
  pipeline.ledger.query(
    `UPDATE kafka_offsets SET advanced_at = advanced_at - interval '${interval}',
                              source_committed_at = source_committed_at - interval '${interval}'
     WHERE ctid IN (SELECT ctid FROM kafka_offsets FOR UPDATE SKIP LOCKED);
     UPDATE pipeline SET watermark = watermark - interval '${interval}'
     WHERE ctid IN (SELECT ctid FROM pipeline FOR UPDATE SKIP LOCKED)`,
  );

/** Starts a run while the projector is frozen, and thaws it once the run has taken its cut. */
async function checkWithLag(day, beforeCut, afterCut) {
  services.child.kill('SIGSTOP');
  try {
    await beforeCut();
    let isWaiting = false;
    const run = checkDays(context, day, { onWaiting: () => (isWaiting = true) });
    await eventually(() => expect(isWaiting).toBe(true));
    await afterCut();
    return { run };
  } finally {
    services.child.kill('SIGCONT');
  }
}

test('what commits after the cut is taken back out, so the first cut matches', async () => {
  const open = await pipeline.source.connect();
  const { run } = await checkWithLag(
    '2025-01-01',
    async () => {
      await open.query(`BEGIN; SAVEPOINT nested; ${pay(1, 1000, '2025-01-01')}`);
      await write(`${pay(2, 10, '2025-01-01')}; ${pay(3, 20, '2025-01-01')}`);
    },
    async () => {
      await open.query('COMMIT').finally(() => open.release());
      await write(
        `UPDATE items SET amount = 99 WHERE id = 2; DELETE FROM items WHERE id = 3; ${pay(4, 7, '2025-01-01')}`,
      );
    },
  );

  expect(await run).toMatchObject({
    status: 'match',
    cuts: 1,
    totals: [{ day: '2025-01-01', realtime: '30.00', batch: '30.00' }],
  });
});

test('an invoice and its payment in one transaction, with one topic delayed, end at 0 with no page', async () => {
  // The payment is more than a batch behind on its topic, and then waits for a row that we hold.
  const { rows } = await pipeline.ledger.query(`SELECT id FROM sources WHERE source_table = $1`, [
    ODD_TABLE,
  ]);
  const holder = await pipeline.ledger.connect();
  await holder.query('BEGIN');
  await holder.query(
    `INSERT INTO source_rows (source_id, source_key, revision, is_deleted, fields) VALUES ($1, '["0","a"]', 0, true, '{}')`,
    [rows[0].id],
  );
  await write(`INSERT INTO items VALUES (10, 100, 'charge', 'bea', 'USD', '2025-01-02');
               INSERT INTO ${ODD_SQL} (id, amount, "o'part") SELECT n, 0, 'filler' FROM generate_series(1, 12000) n;
               INSERT INTO ${ODD_SQL} VALUES (0, 100, 'payment', 'bea', 'USD', '2025-01-02', 'a', 'it''s \\ on')`);
  await eventually(async () => expect((await pipeline.balances())['bea USD']).toBe('100'));
  let isWaiting = false;
  const run = checkDays(context, '2025-01-02', {
    onWaiting: (obstacle) => (isWaiting ||= obstacle.includes('projector')),
  });
  await eventually(() => expect(isWaiting).toBe(true));
  await holder.query('ROLLBACK').finally(() => holder.release());

  expect(await run).toMatchObject({ status: 'match', cuts: 1 });
  expect((await pipeline.balances())['bea USD']).toBe('0');
  expect(await incidents()).toEqual([]);
});

test('under 30 s of lag and one very busy customer, only the row that is wrong by 0.01 is reported', async () => {
  await write(
    `INSERT INTO items SELECT n, 10, 'payment', 'busy', 'USD', '2025-01-03' FROM generate_series(1000, 3000) n`,
  );
  await miss('UPDATE items SET amount = 10.01 WHERE id = 1000');
  let [isBusy, n] = [true, 0];
  const traffic = (async () => {
    for (; isBusy; n++) {
      await write(
        `UPDATE items SET amount = amount + 1 WHERE id = ${1001 + (n % 2000)}; SELECT pg_sleep(0.005)`,
      );
    }
  })();
  const burst = () => write('UPDATE items SET amount = amount + 1 WHERE id BETWEEN 1001 AND 3000');
  const fallBehind = async () => {
    await burst();
    await eventually(() => expect(n).toBeGreaterThan(200));
    await burst();
    await ageLedger('30 s');
  };
  const run = await (await checkWithLag('2025-01-03', fallBehind, burst)).run;
  isBusy = false;
  await traffic;

  expect(run).toMatchObject({ status: 'within_tolerance', finding_count: 1, cuts: 2 });
  expect(run.findings).toMatchObject([
    {
      source_table: 'public.items',
      source_key: '1000',
      customer_id: 'busy',
      kind: 'different',
      cause: 'never_received',
      fields: ['amount'],
      realtime: { amount: '-10.00' },
      batch: { amount: '-10.01' },
      effects: [{ day: '2025-01-03', net: '-0.01', balance: '0.01' }],
    },
  ]);
  expect(await incidents()).toEqual([]);
});

test('1.5 equals 1.50, and .999999 before midnight stays in its day', async () => {
  await write(
    `INSERT INTO loose VALUES (2, 1.5, 'payment', 'cy', 'usd', '2025-07-04 23:59:59.999999+01')`,
  );
  await miss('UPDATE loose SET amount = 1.50 WHERE id = 2', 'loose');

  expect(await checkDays(context, ['2025-07-04', '2025-07-05'])).toMatchObject({
    status: 'match',
    totals: [{ day: '2025-07-04', currency: 'USD', realtime: '1.5', batch: '1.50' }],
  });
});

test('a missing and an extra payment of 500 are both found, though the totals agree', async () => {
  await write(pay(20, 500, '2025-01-05'));
  await miss(`DELETE FROM items WHERE id = 20; ${pay(21, 500, '2025-01-05')}`);

  const run = await checkDays(context, '2025-01-05');
  expect(named(run)).toEqual(['extra 20', 'missing 21']);
  expect(run).toMatchObject({
    status: 'within_tolerance',
    totals: [{ realtime: '500.00', batch: '500.00' }],
  });
});

test('10 on a day when the other side has nothing is a mismatch, either way round', async () => {
  await write(pay(30, 10, '2025-01-06'));
  await miss(`DELETE FROM items WHERE id = 30; ${pay(31, 10, '2025-01-07')}`);

  expect(await pipeline.reconcile('--from', '2025-01-06', '--to', '2025-01-07')).toMatchObject({
    status: 'mismatch',
    code: 1,
    totals: [
      { day: '2025-01-06', currency: 'USD', realtime: '10.00', batch: '0' },
      { day: '2025-01-07', currency: 'USD', realtime: '0', batch: '10.00' },
    ],
    breaches: [
      { scope: '2025-01-06', percent: null },
      { scope: '2025-01-07', percent: '100' },
    ],
  });
});

test('odd text in names, keys and customers is found, shown inert and repaired', async () => {
  const text = `'); DROP TABLE items; --\\ "ü😀" \u001b[2J\n$1 %s`;
  const literal = `$text$${text}$text$`;
  await miss(
    `INSERT INTO ${ODD_SQL} VALUES (1, 5, 'payment', ${literal}, 'USD', '2025-01-08', ${literal}, 'it''s \\ on')`,
    ODD_SQL,
  );

  const shown = await pipeline.attempt('reconcile', '--from', '2025-01-08', '--to', '2025-01-08');
  expect(shown.stdout).toContain('"ü😀" \\u001b[2J\\u000a$1 %s');
  expect(shown.stdout).not.toContain('\u001b');
  const { rows } = await pipeline.ledger.query(
    'SELECT report FROM reconciliation_runs ORDER BY id DESC',
  );
  expect(rows[0].report.findings).toMatchObject([
    { source_table: ODD_TABLE, source_key: JSON.stringify(['1', text]), customer_id: text },
  ]);
  expect((await checkDays(context, '2025-01-08', REPAIR)).status).toBe('match');
  expect((await pipeline.balances())[`${text} USD`]).toBe('-5');
});

test('held rows are named as held, and the findings add up to the difference', async () => {
  await write(`INSERT INTO loose VALUES
    (11, -5, 'payment', 'di', 'USD', '2025-01-09'), (12, 'NaN', 'payment', 'di', 'USD', '2025-01-09'),
    (13, 7, 'payment', 'di', 'USD', 'infinity'), (14, 11, 'payment', NULL, 'USD', '2025-01-09'),
    (15, 13, 'payment', 'di', 'ZZZ', '2025-01-09'), (16, 17, 'gift', 'di', 'USD', '2025-01-09'),
    (17, 19, 'payment', 'di', (SELECT string_agg(md5(n::text), '') FROM generate_series(1, 200) n), '2025-01-09'),
    (18, NULL, NULL, NULL, NULL, NULL), (19, 23, 'refund', 'di', 'USD', '2025-01-09')`);
  await miss(`UPDATE loose SET amount = 25 WHERE id = 19`, 'loose');

  const run = await checkDays(context, '2025-01-09');
  expect(run.status).toBe('mismatch');
  expect(named(run)).toEqual([
    'different 19',
    ...[11, 12, 13, 14, 15, 16, 17, 18].map((id) => `held ${id}`),
  ]);
  expect(run.totals.find(({ currency }) => currency === 'USD')).toMatchObject({
    realtime: '-23',
    batch: '-19',
  });
  const effects = run.findings.flatMap((finding) => finding.effects);
  expect(sum(effects.filter(({ currency }) => currency === 'USD').map(({ net }) => net))).toBe(
    '-4',
  );

  const repaired = await pipeline.attempt(
    'reconcile',
    '--from',
    '2025-01-09',
    '--to',
    '2025-01-09',
    '--repair',
  );
  expect(repaired).toMatchObject({ code: 1, stdout: expect.stringContaining('8 findings') });
  const letters = await pipeline.ledger.query(
    'SELECT count(*) FROM dead_letters WHERE resolved_at IS NULL',
  );
  expect(letters.rows).toEqual([{ count: '8' }]);
  await write('DELETE FROM loose WHERE id > 10');
});

test('a large clean range sends few rows, and very many findings are capped with a true count', async () => {
  await write(
    `INSERT INTO items SELECT n, n, 'charge', 'c' || n, 'EUR', '2025-02-01' FROM generate_series(10001, 20000) n`,
  );
  const counted = pipeline.context();
  let rows = 0;
  // The source keeps its connections to itself, so they are caught as they are opened.
  const resource = jest.spyOn(counted, 'resource');
  sourceOf(counted);
  const pool = resource.mock.results[0].value;
  pool.on('connect', (client) => client.connection.on('dataRow', () => rows++));
  // The fence's polling is not counted.
  const countFrom = { onWaiting: () => (rows = 0) };

  expect((await checkDays(counted, '2025-02-01', countFrom)).status).toBe('match');
  expect(rows).toBeGreaterThanOrEqual(256);
  expect(rows).toBeLessThan(1_000);

  await miss('UPDATE items SET amount = amount * 2 WHERE id BETWEEN 10001 AND 14500');
  const run = await checkDays(context, '2025-02-01');
  expect(run).toMatchObject({
    status: 'mismatch',
    finding_count: 4_500,
    breaches: [{ scope: 'balances' }],
  });
  expect(run.findings.map(({ source_key }) => source_key)).toEqual(
    Array.from({ length: 1_000 }, (_, index) => String(14_500 - index)),
  );
  expect(await checkDays(context, '2025-02-01', REPAIR)).toMatchObject({
    status: 'match',
    repair: { rows_reread: 4_500, entries: 9_000 },
  });
});

test('a reversal whose entry is gone from history is named, though the balance follows from it', async () => {
  await write(
    `INSERT INTO items VALUES (40, 10, 'charge', 'eve', 'USD', '2025-04-01'); DELETE FROM items WHERE id = 40`,
  );
  await eventually(async () => expect((await pipeline.balances())['eve USD']).toBe('0'));
  await pipeline.ledger.query(`BEGIN; SET LOCAL session_replication_role = replica;
    DELETE FROM transaction_history WHERE source_key = '40' AND NOT is_reversal;
    UPDATE customer_balances SET current_balance = -10 WHERE customer_id = 'eve'; COMMIT`);

  expect((await checkDays(context, '2025-04-01')).findings).toMatchObject([
    { kind: 'extra', source_key: '40', effects: [{ balance: '-10.00' }] },
  ]);
});
