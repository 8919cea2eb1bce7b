import { S3 } from '@aws-sdk/client-s3';
import { eventually, ledgerLines, sale, shop, TestPipeline, writeEvents } from '@trueup/testing';
import { killArchiverWhen, startS3, sumLake } from './lake.fixture';

let pipeline, moto;

beforeAll(async () => {
  pipeline = await TestPipeline.create(shop({ lake: { encryption: 'AES256' } }));
  moto = await startS3(pipeline, 'finance');
});
afterAll(() => Promise.all([pipeline.close(), moto.kill()]));

const writeSales = (first) =>
  writeEvents(
    pipeline.context(),
    Array.from({ length: 40 }, (_, row) =>
      sale({
        id: first + row,
        customer: `c${row % 3}`,
        kind: 'payment',
        amount: `${first}.0${row}`,
        shop: 'a b/c',
        at: `2026-03-${10 + ((first + row * 7) % 19)}T12:00:00Z`,
      }),
    ),
  );

test('a missing bucket makes the service unready, and is named', async () => {
  pipeline.env.TRUEUP_LAKE_URL = 's3://absent';
  const service = pipeline.spawn('run', 'archiver');
  await eventually(async () =>
    expect((await service.get('/readyz')).body).toMatch(/s3:\/\/absent.*bucket does not exist/),
  );
  expect(await service.stop()).toMatchObject({ code: 0, stderr: '' });
  expect(await ledgerLines(pipeline, 'SELECT FROM lakes')).toEqual([]);
});

test('pyarrow sums a lake on S3 to the ledger, after the archiver was killed midway', async () => {
  pipeline.env.TRUEUP_LAKE_URL = 's3://finance/books/2026/';
  await writeSales(1);
  await killArchiverWhen(pipeline, "SELECT FROM lake_files WHERE dataset = 'curated'");
  await writeSales(21);
  await pipeline.trueup('archive');

  const balances = await pipeline.balances();
  const [net] = await ledgerLines(
    pipeline,
    'SELECT trim_scale(-sum(amount)) FROM transaction_history',
  );
  pipeline.env.TRUEUP_LAKE_URL = 's3://finance/books/2026';
  expect(await sumLake(pipeline)).toEqual({
    entries: 100,
    types: ['int64', 'decimal128(38, 18)', 'timestamp[us, tz=UTC]'],
    net,
    raw: balances,
    curated: balances,
    customer_metrics: balances,
  });

  const s3 = new S3({
    endpoint: pipeline.env.AWS_ENDPOINT_URL,
    forcePathStyle: true,
    region: 'us-east-1',
    credentials: { accessKeyId: 'made-up', secretAccessKey: 'made-up' },
  });
  const { Contents: objects } = await s3.listObjectsV2({
    Bucket: 'finance',
    Prefix: 'books/2026/raw/',
  });
  const head = await s3.headObject({ Bucket: 'finance', Key: objects[0].Key });
  expect(head.ServerSideEncryption).toBe('AES256');
  s3.destroy();
});
