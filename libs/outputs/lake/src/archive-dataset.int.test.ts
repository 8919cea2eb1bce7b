import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { packageFile } from '@trueup/process';
import { sale, shop, TestPipeline, writeEvents } from '@trueup/testing';
import { updateWindows } from '@trueup/windows';
import { archiveOnce } from './archive-once';
import { FolderStore } from './folder-store';
import { duckLines, parquetFilesIn } from './lake.fixture';

const manual = readFileSync(packageFile('docs', 'integration', 'lake.md'), 'utf8');
const [DUCKDB, ATHENA] = [...manual.matchAll(/```sql\n(.*?)```/gs)].map(([, sql]) => sql);

const REPORT = {
  totals: [
    { day: '2026-03-01', currency: 'USD', realtime: '9007199254740993.01', batch: '100.00' },
  ],
  findings: [
    { source_table: 'public.items', source_key: '9', kind: 'missing', batch: { amount: '1' } },
  ],
  finding_count: 1,
};
const ODD_MERCHANT = `../é '${'x'.repeat(300)}`;

let pipeline, context, lake;

beforeAll(async () => {
  pipeline = await TestPipeline.create(shop({ timezone: 'America/New_York' }));
  lake = pipeline.env.TRUEUP_LAKE_URL = join(pipeline.dir, 'lake');
  context = pipeline.context();
  await pipeline.ledger.query(
    `INSERT INTO reconciliation_runs (requested_by, status, started_at, report) VALUES ('test', 'mismatch', now(), $1)`,
    [REPORT],
  );
});
afterAll(() => pipeline.close());
afterEach(() => jest.restoreAllMocks());

async function archive(...events) {
  await writeEvents(context, events);
  await updateWindows(context.ledger, 0);
  return archiveOnce(context);
}

const query = (sql) => duckLines(lake, DUCKDB + sql);
const payment = (row) => sale({ kind: 'payment', shop: 'north', ...row });
const curatedFolders = () => parquetFilesIn(join(lake, 'curated')).map((path) => dirname(path));

test("the manual's DuckDB views give the ledger's figures", async () => {
  await archive(
    payment({ id: 1, amount: '10.50', at: '2026-03-02T01:00:00Z', note: 'lives at 1 High St' }),
    payment({ id: 2, amount: '7', status: 'declined' }),
    payment({ id: 3, amount: '2', kind: 'refund', shop: null }),
    payment({
      id: 4,
      amount: '1',
      customer: 'bob',
      at: '2025-12-31T12:00:00Z',
      shop: ODD_MERCHANT,
    }),
  );
  const money = (...columns) => columns.map((one) => `${one}::DECIMAL(38,2)::text`).join(', ');
  const expected = {
    [`SELECT ${money('sum(amount)')} FROM entries`]: ['-9.50'],
    [`SELECT day, ${money('gross', 'reporting_net')} FROM daily_revenue ORDER BY 1`]: [
      '2025-12-31 1.00 1.00',
      '2026-03-01 10.50 8.50',
    ],
    [`SELECT customer_id, transaction_count, ${money('balance', 'paid', 'refunded')} FROM customer_metrics ORDER BY 1`]:
      ['ann 2 -8.50 10.50 2.00', 'bob 1 -1.00 1.00 0.00'],
    [`SELECT day, merchant_id, status, ${money('amount', 'unposted_amount')} FROM curated ORDER BY source_key`]:
      [
        '2026-03-01 north paid -10.50 null',
        '2026-03-01 north declined null -7.00',
        '2026-03-01 null paid 2.00 null',
        `2025-12-31 ${ODD_MERCHANT} paid -1.00 null`,
      ],
    [`SELECT status, day, ${money('realtime_net')} FROM reconciliation`]: [
      'mismatch 2026-03-01 9007199254740993.01',
    ],
    "SELECT source_key, kind, batch ->> 'amount' FROM discrepancies": ['9 missing 1'],
  };
  for (const [sql, lines] of Object.entries(expected)) expect(await query(sql)).toEqual(lines);
  expect(curatedFolders()).toEqual([
    expect.stringMatching(/^day=2025-12-31\/merchant=\.\.%2F%C3%A9%20%27x+$/),
    'day=2026-03-01/merchant=_none',
    'day=2026-03-01/merchant=north',
  ]);
  expect(await archive()).toEqual({ files: 0, rows: 0 });
});

test("the manual's Athena tables have the columns of the files", async () => {
  const names = { varchar: 'string', integer: 'int', 'timestamp with time zone': 'timestamp' };
  const tables = [...ATHENA.matchAll(/TABLE \w+ \((.*?)\)\n[PS].*?trueup\/(.*?)'/gs)];
  expect(tables).toHaveLength(6);
  for (const [, columns, folder] of tables) {
    const file = folder + parquetFilesIn(join(lake, folder)).at(-1);
    const described = await duckLines(
      lake,
      `SELECT column_name, lower(column_type) FROM (DESCRIBE FROM read_parquet('${file}', hive_partitioning = false))`,
    );
    const inAthena = described.map((line) =>
      line.replace(/(?<= ).*/, (type) => names[type] ?? type),
    );
    expect(columns.trim().split(/,\s+/)).toEqual(inAthena);
  }
});

test('a restated day is written again, and a day that lost its rows goes', async () => {
  await archive(payment({ id: 4, amount: '3', customer: 'bob' }));
  expect(
    await query('SELECT day, net::DECIMAL(9,2)::text FROM daily_revenue WHERE net <> 0'),
  ).toEqual(['2026-03-01 11.50']);
  expect(await query('SELECT DISTINCT day, count(*) FROM curated GROUP BY 1')).toEqual([
    '2026-03-01 4',
  ]);
});

test('a file that a crash left is replaced, even if its rows have gone back to what they were', async () => {
  const { put } = FolderStore.prototype;
  jest.spyOn(FolderStore.prototype, 'put').mockImplementation(async function (...args) {
    await put.apply(this, args);
    throw new Error('crash');
  });
  const status = "SELECT status FROM curated WHERE source_key = '2'";
  await expect(archive(payment({ id: 2, amount: '7', status: 'expired' }))).rejects.toThrow();
  expect(await query(status)).toEqual(['expired']);
  jest.restoreAllMocks();
  await archive(payment({ id: 2, amount: '7', status: 'declined' }));
  expect(await query(status)).toEqual(['declined']);
});

test('an erasure reaches the lake, and leaves its money', async () => {
  const traces = `SELECT count(*) FILTER (attributes LIKE '%High St%'), sum(amount)::DECIMAL(9,2)::text FROM curated`;
  expect(await query(traces)).toEqual(['1 -11.50']);
  await pipeline.trueup('erase', 'ann');
  await archive();
  expect(await query(traces)).toEqual(['0 -11.50']);
});

test('without merchant folders, a day is one file', async () => {
  pipeline.configure(
    shop({ timezone: 'America/New_York', lake: { merchant_folders: false } }).config,
  );
  await archiveOnce(pipeline.context());
  expect(curatedFolders()).toEqual(['day=2026-03-01']);
  expect(await query('SELECT count(*) FROM curated')).toEqual(['4']);
});

test('an absurd amount that the books do not hold stops no folder', async () => {
  const typo = '9'.repeat(30);
  await pipeline.ledger.query(
    `INSERT INTO reconciliation_runs (requested_by, status, started_at, report) VALUES ('typo', 'mismatch', now(), $1)`,
    [{ ...REPORT, totals: [{ ...REPORT.totals[0], batch: typo }] }],
  );
  await archive(payment({ id: 6, amount: typo, status: 'declined' }));
  expect(await query("SELECT unposted_amount FROM curated WHERE source_key = '6'")).toEqual([
    'null',
  ]);
  expect(await query("SELECT batch_net FROM reconciliation WHERE requested_by = 'typo'")).toEqual([
    'null',
  ]);
});

test('an amount that raw/ cannot hold, though since corrected, keeps no erasure from curated/', async () => {
  const row = { id: 5, customer: 'cy', note: 'lives at 2 Low St' };
  const traces = "SELECT count(*) FROM curated WHERE attributes LIKE '%Low St%'";
  await archive(payment({ ...row, amount: '1' }));
  expect(await query(traces)).toEqual(['1']);
  await writeEvents(context, [payment({ ...row, amount: '9'.repeat(30) })]);
  await pipeline.trueup('erase', 'cy');
  await expect(archive(payment({ ...row, amount: '1' }))).rejects.toThrow('cannot hold');
  expect(await query(traces)).toEqual(['0']);
});
