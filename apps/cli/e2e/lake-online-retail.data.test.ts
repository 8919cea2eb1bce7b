import { join } from 'node:path';
import { TestPipeline } from '@trueup/testing';
import { killArchiverWhen, startS3, sumLake } from './lake.fixture';

// Daqing Chen, "Online Retail", UCI Machine Learning Repository.

let pipeline, moto;

beforeAll(async () => {
  pipeline = await TestPipeline.create({
    config: {
      timezone: 'Europe/London',
      sources: {
        lines: {
          key: 'line_id',
          type: { value: 'PAYMENT', if_negative: 'REFUND' },
          customer: { column: 'customer_id', default: 'guest' },
          amount: { column: 'quantity', times: 'unit_price' },
          currency: { value: 'GBP' },
          occurred_at: 'invoice_date',
        },
      },
    },
  });
  moto = await startS3(pipeline, 'retail');
  await pipeline.trueup(
    'import',
    join(process.env.ONLINE_RETAIL_FOLDER, 'lines.csv.gz'),
    '--as',
    'lines',
  );
});
afterAll(() => Promise.all([pipeline.close(), moto.kill()]));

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
