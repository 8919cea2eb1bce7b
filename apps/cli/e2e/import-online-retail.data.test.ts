import { join } from 'node:path';
import { copyRetail, RETAIL_MAPPING, TestPipeline } from '@trueup/testing';
import { killArchiverWhen, startS3, sumLake } from './lake.fixture';

// Daqing Chen, "Online Retail", UCI Machine Learning Repository.

const FILE = join(process.env.ONLINE_RETAIL_FOLDER, 'lines.csv.gz');

let pipeline, moto, summary;

beforeAll(async () => {
  pipeline = await TestPipeline.create({
    config: { timezone: 'Europe/London', sources: { lines: RETAIL_MAPPING } },
  });
  moto = await startS3(pipeline, 'retail');
  summary = JSON.parse(await pipeline.trueup('import', FILE, '--as', 'lines', '--json'));
});
afterAll(() => Promise.all([pipeline.close(), moto.kill()]));

const linesOf = async (db, sql) =>
  (await db.query({ text: sql, rowMode: 'array' })).rows.map((row) => row.join(' ')).sort();

test('the file gives the balances and windows that plain SQL gives', async () => {
  const { ledger, source } = pipeline;
  await copyRetail(source, FILE);
  expect(summary).toMatchObject({ rows: 541_909, new: 541_909, held: 0 });

  expect(
    await linesOf(ledger, 'SELECT customer_id, trim_scale(current_balance) FROM customer_balances'),
  ).toEqual(
    await linesOf(source, 'SELECT customer, trim_scale(-sum(paid)) FROM payments GROUP BY 1'),
  );
  expect(
    await linesOf(
      ledger,
      `SELECT window_size, window_start, trim_scale(gross), trim_scale(refunds), trim_scale(net), payment_count
       FROM revenue_windows`,
    ),
  ).toEqual(
    await linesOf(
      source,
      `SELECT size, start, trim_scale(sum(greatest(paid, 0))), trim_scale(-sum(least(paid, 0))),
              trim_scale(sum(paid)), count(*) FILTER (WHERE paid >= 0)
       FROM payments, LATERAL (VALUES ('5m', date_bin('5 minutes', at, '2000-01-01')), ('1h', date_trunc('hour', at)),
                                   ('1d', date_trunc('day', at, 'Europe/London'))) sized (size, start)
       GROUP BY 1, 2`,
    ),
  );
});

test.each([
  [
    'a folder',
    (dir) => join(dir, 'lake'),
    "SELECT FROM lakes JOIN followers ON name = 'archiver/' || id WHERE position > 0",
  ],
  [
    'S3',
    () => 's3://retail',
    "SELECT FROM lakes LEFT JOIN followers ON name = 'archiver/' || id WHERE planned > coalesce(position, 0)",
  ],
])(
  'pyarrow sums Online Retail in %s, after the archiver was killed midway',
  async (_, urlIn, isMidway) => {
    pipeline.env.TRUEUP_LAKE_URL = urlIn(pipeline.dir);
    await killArchiverWhen(pipeline, isMidway);
    const { files } = JSON.parse(await pipeline.trueup('archive', '--json'));
    // 305 days, and a handful besides.
    expect(files).toBeGreaterThan(305);
    expect(files).toBeLessThan(315);

    const balances = await pipeline.balances();
    expect(await sumLake(pipeline)).toMatchObject({
      entries: 541_909,
      net: '9747747.934',
      raw: balances,
      curated: balances,
      customer_metrics: balances,
    });
  },
);
