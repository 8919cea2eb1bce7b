import { countRows, eventually, items, startTcpProxy, TestPipeline } from '@trueup/testing';

const ALL = ['projector', 'aggregator', 'reconciler'];
let pipeline;
let rows = 0;

beforeAll(async () => {
  pipeline = await TestPipeline.create(items());
  await pipeline.trueup('connector', 'apply');
});
afterAll(() => pipeline.close());

async function expectCleanStop(services) {
  const { code, stdout, stderr } = await services.stop();
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const lines = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  for (const line of lines) {
    expect(Object.keys(line)).toEqual(expect.arrayContaining(['level', 'time', 'service', 'msg']));
  }
  expect(lines.at(-1).msg).toBe('Stopped');
  expect(stdout).not.toContain(new URL(pipeline.env.TRUEUP_SOURCE_URL).password);
}

// The source comes first, while the ledger does not know its column types yet.
test.each([
  ['TRUEUP_SOURCE_URL', 'source'],
  ['TRUEUP_DATABASE_URL', 'ledger'],
  ['TRUEUP_KAFKA_BROKERS', 'kafka'],
  ['TRUEUP_CONNECT_URL', 'connector'],
])('%s unreachable at start shows as "%s" and is waited out', async (setting, check) => {
  const address = pipeline.env[setting];
  const proxy = await startTcpProxy(address);
  try {
    proxy.shut();
    await pipeline.source.query(`INSERT INTO items VALUES (${++rows}, 10)`);
    pipeline.env[setting] = proxy.address;
    const [patient, impatient] = [pipeline.spawn('run', ...ALL), pipeline.spawn('run', ...ALL)];
    pipeline.env[setting] = address;

    for (const services of [patient, impatient]) {
      await eventually(async () => {
        const { status, body } = await services.get('/readyz');
        expect(status).toBe(503);
        expect(JSON.parse(body).problems[check]).toMatch(/^(?!starting)/);
      });
      expect((await services.get('/healthz')).status).toBe(200);
    }
    await expectCleanStop(impatient);

    proxy.open();
    await patient.ready();
    await eventually(async () =>
      expect(await pipeline.balances()).toEqual({ 'ann USD': String(10 * rows) }),
    );
    expect(await countRows(pipeline, 'dead_letters')).toBe(0);
    await expectCleanStop(patient);
  } finally {
    proxy.close();
  }
});

test('each service alone is ready, counts its work, and stops cleanly', async () => {
  const running = ALL.map((name) => pipeline.spawn('run', name));
  await Promise.all(running.map((service) => service.ready()));
  await pipeline.source.query("INSERT INTO items VALUES (100, 1, 'payment'), (101, 2, 'payment')");

  const expected = [
    /^trueup_events_total\{outcome="applied"\} 2$/m,
    /^trueup_entries_aggregated_total [1-9]/m,
    /^trueup_slot_retained_bytes\{slot="p_\w+"\} \d/m,
  ];
  for (const [index, service] of running.entries()) {
    await eventually(async () =>
      expect((await service.get('/metrics')).body).toMatch(expected[index]),
    );
    expect((await service.get('/healthz')).status).toBe(200);
    expect((await service.get('/other')).status).toBe(404);
  }
  await Promise.all(running.map(expectCleanStop));
});
