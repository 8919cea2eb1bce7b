import {
  applyConnector,
  ConnectorSupervisor,
  deleteConnector,
  dryRunConnector,
  KafkaConnect,
  pauseConnector,
  restartConnector,
  resumeConnector,
  snapshotConnector,
} from '@trueup/connector';
import { diagnose } from '@trueup/doctor';
import { restateEnrichment } from '@trueup/enrichment';
import { TestKafka } from '@trueup/kafka/testing';
import { waitAtFence } from '@trueup/reconciliation';
import { restate } from '@trueup/reprocessing';
import { pipelineStatus } from '@trueup/status';
import { eventually, items, ITEMS_MAPPING, TestPipeline } from '@trueup/testing';
import { check, said, useNewRole } from './doctor.fixture';

// One connector's life from first to last, under a role that owns no table.

const EMAIL = 'ann@example.com';
const configWith = (mapping = {}, settings = {}) => ({
  kafka: { partitions: 1 },
  sources: { 'public.items': { ...ITEMS_MAPPING, ...mapping } },
  ...settings,
});

let pipeline, role, services, connect;
beforeAll(async () => {
  pipeline = await TestPipeline.create({
    avro: true,
    config: configWith(),
    sql: `${items().sql};
          ALTER TABLE items ADD email text DEFAULT '${EMAIL}', ADD state text NOT NULL DEFAULT 'paid';
          INSERT INTO items VALUES (1, 10)`,
  });
  role = await useNewRole(pipeline);
  connect = new KafkaConnect(pipeline.env.TRUEUP_CONNECT_URL, pipeline.name);
});
afterAll(async () => {
  await pipeline.source.query(`DROP OWNED BY ${role}; DROP ROLE ${role}`);
  await pipeline.close();
});

const sql = async (text) => (await pipeline.source.query(text)).rows;
const slots = () =>
  sql('SELECT active FROM pg_replication_slots WHERE database = current_database()');
const apply = () => applyConnector(pipeline.context(), () => undefined);
const topic = () =>
  new TestKafka(pipeline.env.TRUEUP_KAFKA_BROKERS).readAll(`${pipeline.name}.public.items`);

async function expectBalance(owed) {
  await waitAtFence(pipeline.context(), { untilMs: Date.now() + 180_000 });
  expect(await pipeline.balances()).toEqual({ 'ann USD': owed });
}

test('a DBA runs what the dry run prints, and the role then reaches a match', async () => {
  await expect(apply()).rejects.toThrow(/may not read public.items[^]*CREATE PUBLICATION/);
  const script = await pipeline.trueup('connector', 'apply', '--dry-run');
  expect(script).not.toContain(new URL(pipeline.env.TRUEUP_SOURCE_URL).password);
  expect(JSON.parse(/\/\*([^]*)\*\//.exec(script)[1])).toMatchObject({
    name: pipeline.name,
    config: { 'database.user': role, 'database.password': '********' },
  });
  expect(await sql('SELECT FROM pg_publication')).toEqual([]);
  expect(await connect.config()).toBeUndefined();

  await sql(script);
  expect((await dryRunConnector(pipeline.context())).sql).toBe('');
  services = pipeline.spawn('run', 'projector', 'aggregator');
  await apply();
  await sql('INSERT INTO items VALUES (2, 5)');
  await expectBalance('15');
  expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match', code: 0 });
  expect(await sql(`SELECT FROM pg_class WHERE relowner = '${role}'::regrole`)).toEqual([]);
});

test('doctor and status find it sound', async () => {
  const { checks } = await diagnose(pipeline.context());
  expect(checks.filter(({ status }) => status !== 'ok')).toMatchObject([
    { name: 'redis', status: 'skipped' },
  ]);
  await eventually(async () =>
    expect((await pipelineStatus(pipeline.context())).problems).toEqual([]),
  );
  const screen = await pipeline.trueup('status');
  for (const line of [
    /^Slot +\w+: active, keeps [\d.]+ \w+ of WAL$/m,
    /^Connector +\w+: RUNNING, task 0 RUNNING$/m,
    /^Lag +0 messages$/m,
    /^Followers +aggregator: caught up$/m,
    /^Reconciliation +match at /m,
    /^Dead letters +0 open$/m,
  ]) {
    expect(screen).toMatch(line);
  }
});

test('a snapshot sends the rows again, and an unmapped column never reaches Kafka', async () => {
  await expect(snapshotConnector(pipeline.context(), ['items'])).rejects.toThrow(
    'Name any of: public.items',
  );
  await pipeline.trueup('connector', 'snapshot', 'public.items');
  await expectBalance('15');
  const values = (await topic()).map(({ value }) => value.toString('latin1'));
  expect(values.map((value) => [value.includes('USD'), value.includes(EMAIL)])).toEqual(
    Array(4).fill([true, false]),
  );
});

test('a paused connector stays so through restart and apply, and loses nothing', async () => {
  expect(await pipeline.trueup('connector', 'pause')).toMatch(/Task 0: PAUSED[^]*keeps its WAL/);
  await sql('INSERT INTO items VALUES (3, 1)');
  expect(said(await check(pipeline, 'connector'))).toMatch(/PAUSED\nRun: trueup connector resume/);
  await expect(snapshotConnector(pipeline.context(), [])).rejects.toThrow('connector resume');
  await restartConnector(pipeline.context());
  await apply();
  await pauseConnector(pipeline.context());
  await resumeConnector(pipeline.context());
  await expectBalance('16');
});

test('a task that failed under a running connector is named; paused, it is left alone; restart fixes it', async () => {
  await sql(`ALTER PUBLICATION ${pipeline.name} RENAME TO away`);
  expect(said(await check(pipeline, 'publication'))).toMatch(/misses changes.*\nHave a DBA run/);
  await expect(restartConnector(pipeline.context())).rejects.toThrow(/task is FAILED.*Publication/);
  expect(said(await check(pipeline, 'connector'))).toMatch(/FAILED.*\n.*trueup connector restart/);
  expect(said(await check(pipeline, 'slot'))).toContain('WAL piles up');
  expect(await pipelineStatus(pipeline.context())).toMatchObject({
    healthy: false,
    connector: { state: 'problem', status: 'RUNNING', tasks: [{ id: 0, status: 'FAILED' }] },
  });

  await sql(`ALTER PUBLICATION away RENAME TO ${pipeline.name}`);
  await pauseConnector(pipeline.context());
  const restarts = jest.spyOn(KafkaConnect.prototype, 'restartFailedTasks');
  await expect(new ConnectorSupervisor(pipeline.context()).check()).rejects.toThrow('PAUSED');
  expect(restarts).not.toHaveBeenCalled();

  await connect.send('resume');
  await eventually(async () => expect((await connect.status()).connector.state).toBe('RUNNING'));
  expect(await pipeline.trueup('connector', 'restart')).toContain('Task 0: RUNNING');
});

test('the mapping gains a column while events that lack it are still unread', async () => {
  await services.stop();
  await sql("INSERT INTO items (id, amount, state) VALUES (4, 100, 'void'), (5, 2, 'paid')");
  await eventually(async () =>
    expect((await pipelineStatus(pipeline.context())).lag).toMatchObject({ messages: 2 }),
  );
  pipeline.configure(configWith({ when: { state: ['paid'] } }));
  expect(said(await check(pipeline, 'mapping'))).toContain('trueup restate');
  expect(said(await check(pipeline, 'connector'))).toMatch(/does not stream all.*\n.*apply/);

  await restate(pipeline.context(), 'test', restateEnrichment);
  services = pipeline.spawn('run', 'projector', 'aggregator');
  await sql("UPDATE items SET state = 'void' WHERE id = 3");
  await expectBalance('17');
  expect((await pipelineStatus(pipeline.context())).ledger).toMatchObject({
    open_dead_letters: 0,
    open_alerts: [],
  });
});

test('delete keeps the slot unless told, and says so; apply then goes on from it', async () => {
  expect(await pipeline.trueup('connector', 'delete')).toMatch(/is still there[^]*--drop-slot/);
  await eventually(async () => expect(await slots()).toEqual([{ active: false }]));
  expect(said(await check(pipeline, 'slot'))).toMatch(/WAL piles up.\n.*--drop-slot/);

  await sql('DELETE FROM items WHERE id = 5');
  await apply();
  await expectBalance('15');
});

test('delete --drop-slot frees the WAL; apply then begins with a snapshot', async () => {
  expect(JSON.parse(await pipeline.trueup('connector', 'delete', '--drop-slot', '--json'))).toEqual(
    {
      name: pipeline.name,
      deleted: true,
      slot: 'dropped',
    },
  );
  expect(await slots()).toEqual([]);
  expect(said(await check(pipeline, 'connector'))).toMatch(
    /no longer exists.\n.*apply && trueup resync/,
  );
  await expect(pauseConnector(pipeline.context())).rejects.toThrow('has no connector named');

  await sql('INSERT INTO items VALUES (6, 20)');
  await apply();
  await expectBalance('35');
});

test("someone else's connector of that name is left alone, and doctor reads its settings", async () => {
  const ours = await connect.config();
  await connect.put({
    ...ours,
    'trueup.pipeline': 'other',
    'column.include.list': 'public.items.id',
    'skipped.operations': 'd',
  });
  await expect(deleteConnector(pipeline.context(), { dropSlot: true })).rejects.toThrow(
    "not TrueUp's",
  );
  await expect(pauseConnector(pipeline.context())).rejects.toThrow("not TrueUp's");
  expect(await slots()).toHaveLength(1);

  pipeline.configure(configWith({ topic: `${pipeline.name}.public.items` }));
  expect(said(await check(pipeline, 'settings'))).toMatch(
    /Set skipped.operations=none on that connector[^]*leaves .*amount.* out of the events/,
  );
  pipeline.env.TRUEUP_SCHEMA_REGISTRY_URL = '';
  expect(said(await check(pipeline, 'registry'))).toContain(
    'writes Avro, and there is no registry',
  );
});
