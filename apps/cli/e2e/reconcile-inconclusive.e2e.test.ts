import { namesOf } from '@trueup/config';
import { checkDays, eventually, items, TestPipeline, writeUnseen } from '@trueup/testing';

let pipeline, services;

beforeAll(async () => {
  pipeline = await TestPipeline.create(items());
  await pipeline.source.query('INSERT INTO items SELECT n, 1 FROM generate_series(1, 5000) n');
});
afterAll(() => pipeline.close());

const couldNotTell = (reason) => ({
  status: 'inconclusive',
  code: 2,
  reason: expect.stringMatching(reason),
  totals: [],
  findings: [],
});
const actions = () =>
  pipeline.pager.events().map((one) => `${one.event_action} ${one.dedup_key.split('/')[2]}`);

async function withSetting(name, value, work) {
  const { env } = pipeline;
  const before = env[name];
  env[name] = value;
  return work().finally(() => (env[name] = before));
}

test('no connector, an unreadable source and a ledger behind are inconclusive; the third pages', async () => {
  const hasty = () => pipeline.reconcile('--all', '--timeout', '1');
  expect(await hasty()).toMatchObject(couldNotTell(/connector apply/));
  const absent = `${pipeline.env.TRUEUP_SOURCE_URL}_absent`;
  expect(await withSetting('TRUEUP_SOURCE_URL', absent, hasty)).toMatchObject(
    couldNotTell(/does not exist/),
  );
  expect(actions()).toEqual([]);

  await pipeline.trueup('connector', 'apply');
  await eventually(async () =>
    expect(await hasty()).toMatchObject(couldNotTell(/projector has \d+ messages/)),
  );
  expect(actions()).toEqual(['trigger reconciliation_inconclusive']);
  expect(await pipeline.attempt('wait', '--timeout', '1')).toMatchObject({ code: 1 });

  services = pipeline.spawn('run', 'projector', 'aggregator');
  expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match', code: 0 });
  expect(actions()).toEqual([
    'trigger reconciliation_inconclusive',
    'resolve reconciliation_inconclusive',
  ]);
});

test('a run keeps its own timeout while one with a longer timeout waits for the stalled pipeline', async () => {
  services.child.kill('SIGSTOP');
  await pipeline.source.query('INSERT INTO items VALUES (0, 1)');
  let isWaiting = false;
  const patient = checkDays(pipeline.context(), 'all', { onWaiting: () => (isWaiting = true) });
  await eventually(() => expect(isWaiting).toBe(true));

  const hasty = await checkDays(pipeline.context(), 'all', { catchUpMs: 500 });
  services.child.kill('SIGCONT');
  expect(hasty.status).toBe('inconclusive');
  expect((await patient).status).toBe('match');
});

test('a locked table is inconclusive', async () => {
  const holder = await pipeline.source.connect();
  await holder.query('BEGIN; LOCK TABLE items');
  try {
    await eventually(async () => {
      const { reason } = await checkDays(pipeline.context(), 'all', { catchUpMs: 3_000 });
      expect(reason).toContain('lock timeout');
    });
  } finally {
    await holder.query('ROLLBACK').finally(() => holder.release());
  }
});

test('a badly set channel does not change the verdict, and a missing setting is not waited for', async () => {
  const unsigned = await withSetting('TRUEUP_WEBHOOK_URL', pipeline.pager.url, () =>
    pipeline.reconcile(),
  );
  expect(unsigned).toMatchObject({ status: 'match', code: 0 });
  expect(await withSetting('TRUEUP_SOURCE_URL', '', () => pipeline.attempt('wait'))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('TRUEUP_SOURCE_URL is not set'),
  });
});

test('a difference is not judged while a snapshot that has yet to reach it is running', async () => {
  const readers = async () => {
    const sql = `SELECT active_pid FROM pg_replication_slots WHERE database = current_database() AND active`;
    return (await pipeline.source.query(sql)).rows;
  };
  const [former] = await readers();
  pipeline.configure({
    ...items().config,
    connector: { settings: { 'incremental.snapshot.chunk.size': '1' } },
  });
  await pipeline.trueup('connector', 'apply');
  // Connect replaces the task after it has answered. The old one would be done in 20 large chunks.
  await eventually(async () => {
    const [reader] = await readers();
    expect(reader).toBeDefined();
    expect(reader).not.toEqual(former);
  });
  await writeUnseen(pipeline, 'items', 'INSERT INTO items VALUES (1e9, 5000)');
  await pipeline.source.query('INSERT INTO items SELECT n, 0 FROM generate_series(5001, 20000) n');
  const { schema, table } = namesOf(pipeline.name).signalTable;
  const signals = `${schema}.${table}`;
  await pipeline.source.query(
    `INSERT INTO ${signals} VALUES ('test', 'execute-snapshot', '{"data-collections": ["public.items"]}')`,
  );
  await eventually(async () =>
    expect((await pipeline.source.query(`SELECT FROM ${signals}`)).rowCount).toBeGreaterThan(2),
  );

  expect(await pipeline.reconcile('--all')).toMatchObject(couldNotTell(/snapshot/));
  expect(pipeline.pager.events('books_differ')).toEqual([]);
});
