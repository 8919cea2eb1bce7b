import { readFileSync } from 'node:fs';
import { eventually, items, makeCertificates, Neighbour, TestPipeline } from '@trueup/testing';
import { Redis } from 'ioredis';

const PASSWORD = 'p@ss/word';

let pipeline, pem, redis, reconciler;

const urlWith = (password) => `rediss://:${encodeURIComponent(password)}@127.0.0.1:${redis.port}`;

beforeAll(async () => {
  pipeline = await TestPipeline.create(items({ reconcile: { every: '1s' } }));
  pem = await makeCertificates(pipeline.dir);
  redis = await Neighbour.start('redis-server', (port) => [
    ...['--bind', '127.0.0.1', '--port', '0', '--tls-port', String(port)],
    ...['--tls-cert-file', pem.cert, '--tls-key-file', pem.key, '--tls-ca-cert-file', pem.ca],
    ...['--dir', pipeline.dir, '--save', '', '--requirepass', PASSWORD],
  ]);
  Object.assign(pipeline.env, {
    TRUEUP_REDIS_URL: urlWith(PASSWORD),
    TRUEUP_REDIS_TLS_CA_FILE: pem.ca,
    TRUEUP_REDIS_TLS_CERT_FILE: pem.cert,
    TRUEUP_REDIS_TLS_KEY_FILE: pem.key,
  });
  await pipeline.start();
  reconciler = pipeline.spawn('run', 'reconciler');
});
afterAll(async () => {
  await redis?.kill();
  await pipeline.close();
});

async function ask(...command) {
  const [ca, cert, key] = [pem.ca, pem.cert, pem.key].map((path) => readFileSync(path));
  const client = new Redis(urlWith(PASSWORD), { tls: { ca, cert, key } });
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

test('the schedule runs on Redis over TLS, and comes back after FLUSHALL', async () => {
  await expectScheduleInRedis();
  await ask('FLUSHALL');
  await expectScheduleInRedis();
});

test.each([
  [
    'a wrong password',
    () => ({ TRUEUP_REDIS_URL: urlWith('mistaken') }),
    'Check the user and password in TRUEUP_REDIS_URL',
  ],
  [
    'an untrusted certificate',
    () => ({ TRUEUP_REDIS_TLS_CA_FILE: pem.otherCa }),
    'not trusted. Set TRUEUP_REDIS_TLS_CA_FILE',
  ],
])('%s is named in /readyz', async (_, mistake, advice) => {
  const right = { ...pipeline.env };
  Object.assign(pipeline.env, mistake());
  const misled = pipeline.spawn('run', 'reconciler');
  Object.assign(pipeline.env, right);
  await eventually(async () => expect((await misled.get('/readyz')).body).toContain(advice));
  const { stdout, stderr } = await misled.stop();
  expect(stdout + stderr).not.toMatch(/mistaken|p%40ss|p@ss/);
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
