import { eventually, items, Neighbour, TestPipeline } from '@trueup/testing';
import { Redis } from 'ioredis';

let pipeline, redis, reconciler;

beforeAll(async () => {
  pipeline = await TestPipeline.create(items({ reconcile: { every: '1s' } }));
  redis = await Neighbour.start('redis-server', (port) => [
    ...['--bind', '127.0.0.1', '--port', String(port)],
    ...['--dir', pipeline.dir, '--save', ''],
  ]);
  pipeline.env.TRUEUP_REDIS_URL = `redis://127.0.0.1:${redis.port}`;
  await pipeline.start();
  reconciler = pipeline.spawn('run', 'reconciler');
});
afterAll(async () => {
  await redis?.kill();
  await pipeline.close();
});

async function ask(...command) {
  const client = new Redis(pipeline.env.TRUEUP_REDIS_URL);
  return client.call(...command).finally(() => client.disconnect());
}

async function expectMoreRuns(count) {
  const matches = async () =>
    (await pipeline.ledger.query(`SELECT FROM reconciliation_runs WHERE status = 'match'`))
      .rowCount;
  const before = await matches();
  await eventually(async () => expect(await matches()).toBeGreaterThanOrEqual(before + count));
}

async function expectScheduleInRedis() {
  await reconciler.ready();
  await eventually(async () =>
    expect(await ask('ZCARD', `bull:trueup-${pipeline.name}:repeat`)).toBe(1),
  );
  await expectMoreRuns(2);
}

test('the schedule runs on Redis, and comes back after FLUSHALL', async () => {
  await expectScheduleInRedis();
  await ask('FLUSHALL');
  await expectScheduleInRedis();
});

test('an outage shows in /readyz, stops no check, and ends with a restart that lost the data', async () => {
  await redis.kill();
  await eventually(async () =>
    expect(await reconciler.get('/readyz')).toMatchObject({
      status: 503,
      body: expect.stringContaining('Redis'),
    }),
  );
  await expectMoreRuns(2);

  await redis.start();
  await expectScheduleInRedis();
  expect((await reconciler.stop()).code).toBe(0);
});
