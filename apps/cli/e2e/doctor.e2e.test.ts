import { TestKafka } from '@trueup/kafka/testing';
import { migrate } from '@trueup/store';
import {
  createDatabase,
  items,
  ITEMS_MAPPING,
  startStandIn,
  startTcpProxy,
  TestPipeline,
} from '@trueup/testing';
import { check, said, useNewRole } from './doctor.fixture';

let pipeline, soundEnv, shut, locked;
beforeAll(async () => {
  pipeline = await TestPipeline.create({ ...items(), avro: true });
  soundEnv = { ...pipeline.env, TRUEUP_REDIS_URL: '' };
  shut = await startTcpProxy(soundEnv.TRUEUP_CONNECT_URL);
  shut.shut();
  locked = await startStandIn(() => ({ status: 401 }));
});
afterAll(async () => {
  shut.close();
  locked.close();
  await pipeline.close();
});

/** A variable's value, with the address of a port that drops every connection. */
const down = (name) => ({
  [name]: soundEnv[name].replace(/127\.0\.0\.1:\d+/, new URL(shut.address).host),
});

async function prepare({ sql = '', mapping, config, env = () => ({}) } = {}) {
  await pipeline.source.query(
    `DROP TABLE items CASCADE; DROP PUBLICATION IF EXISTS ${pipeline.name};
     DROP SCHEMA IF EXISTS trueup_cdc CASCADE; ${items().sql}; ${sql.replace(':name', pipeline.name)}`,
  );
  pipeline.configure({ sources: { 'public.items': { ...ITEMS_MAPPING, ...mapping } }, ...config });
  Object.assign(pipeline.env, soundEnv, env());
}

const sourceObjects = async () =>
  (
    await pipeline.source.query(
      `SELECT nspname FROM pg_namespace UNION ALL SELECT pubname FROM pg_publication
       UNION ALL SELECT slot_name FROM pg_replication_slots WHERE database = current_database() ORDER BY 1`,
    )
  ).rows;

test('a sound set-up passes before the connector is applied, and is left as it was', async () => {
  const before = await sourceObjects();
  const { code, stdout } = await pipeline.attempt('doctor', '--json');
  const { ok, checks } = JSON.parse(stdout);
  expect(checks.filter(({ status }) => status !== 'ok')).toMatchObject([
    { name: 'redis', status: 'skipped' },
  ]);
  expect({ ok, code }).toEqual({ ok: true, code: 0 });
  expect(await sourceObjects()).toEqual(before);
  expect(pipeline.pager.received).toEqual([]);
});

test('it goes on past failures, prints the SQL, and shows no password', async () => {
  await prepare({
    sql: 'ALTER TABLE items DROP CONSTRAINT items_pkey',
    env: () => ({ TRUEUP_CONNECT_URL: locked.url, ...down('TRUEUP_DATABASE_URL') }),
  });
  const { code, stdout, stderr } = await pipeline.attempt('doctor');
  expect({ code, stderr }).toEqual({ code: 1, stderr: '' });
  expect(stdout.match(/^FAIL +\w+/gm).map((line) => line.split(/ +/)[1])).toEqual([
    'keys',
    'connect',
    'migrations',
  ]);
  expect(stdout).toContain('ALTER TABLE items REPLICA IDENTITY FULL;');
  expect(stdout).toMatch(/^skip +plugin +it needs Kafka Connect$/m);
  expect(stdout).not.toContain(new URL(soundEnv.TRUEUP_SOURCE_URL).password);
});

const settings = (given) => ({ config: { connector: { settings: given } } });
const unset = (name) => ({ env: () => ({ [name]: '' }) });
const stopped = (name) => ({ env: () => down(name) });
const refusing = (name) => ({ env: () => ({ [name]: locked.url }) });
const mistaken = (name, other) => ({ env: () => ({ [name]: soundEnv[other] }) });

// prettier-ignore
test.each([
  ['configuration', /timezone is "Mars"/, { config: { timezone: 'Mars' } }],
  ['source', /Cannot reach the source.*\n.*correct TRUEUP_SOURCE_URL/, stopped('TRUEUP_SOURCE_URL')],
  ['source', /TRUEUP_SOURCE_URL is not set/, unset('TRUEUP_SOURCE_URL')],
  ['columns', /no column total.\nMap one of: id, amount/, { mapping: { amount: 'total' } }],
  ['columns', /holds no amount[^]*holds no time/,
    { sql: 'ALTER TABLE items ADD yes boolean, ADD span interval', mapping: { amount: 'yes', occurred_at: 'span' } }],
  ['keys', /share their key \(id\).*\nMap a key that is unique/,
    { sql: "ALTER TABLE items DROP CONSTRAINT items_pkey, ADD PRIMARY KEY (id, kind); INSERT INTO items VALUES (1, 5, 'charge'), (1, 5, 'payment')" }],
  ['topics', /Cannot reach Kafka.*\n.*correct TRUEUP_KAFKA_BROKERS/, stopped('TRUEUP_KAFKA_BROKERS')],
  ['topics', /the cluster has 1 brokers.\nLower it/, { config: { kafka: { replication: 3 } } }],
  ['topics', /no topic misspelt.items.*\nCorrect the source's "topic"/,
    { sql: 'INSERT INTO items VALUES (1, 1)', mapping: { topic: 'misspelt.items' } }],
  ['slot', /no replication slot theirs.\nSet connector.slot/,
    { mapping: { topic: 'theirs.items' }, config: { connector: { slot: 'theirs' } } }],
  ['slot', /No connector of yours is reading/, { mapping: { topic: 'theirs.items' } }],
  ['connect', /Cannot reach Kafka Connect.*\n.*correct TRUEUP_CONNECT_URL/, stopped('TRUEUP_CONNECT_URL')],
  ['connect', /refuses the login.\nPut the right user/, refusing('TRUEUP_CONNECT_URL')],
  ['connect', /is not Kafka Connect/, mistaken('TRUEUP_CONNECT_URL', 'TRUEUP_SCHEMA_REGISTRY_URL')],
  ['plugin', /lacks the plugin org.example.Absent.\n.*plugin.path/, settings({ 'connector.class': 'org.example.Absent' })],
  ['plugin', /lacks the converter io.confluent.*\n.*avro_converter/, { config: { connector: { avro_converter: 'confluent' } } }],
  ['connector', /refuses the connector[^]*another database.hostname/, settings({ 'database.dbname': 'absent' })],
  ['settings', /decimal.handling.mode=double.*\nRemove decimal.handling.mode/, settings({ 'decimal.handling.mode': 'double' })],
  ['settings', /errors.tolerance=all[^]*acks=1/, settings({ 'errors.tolerance': 'all', 'producer.override.acks': '1' })],
  ['settings', /transforms.flat.add.fields=empty[^]*deletes never arrive/,
    settings({ transforms: 'flat', 'transforms.flat.type': 'io.debezium.transforms.ExtractNewRecordState' })],
  ['registry', /Cannot reach the schema registry/, stopped('TRUEUP_SCHEMA_REGISTRY_URL')],
  ['registry', /refuses the login.*\nPut the right user/, refusing('TRUEUP_SCHEMA_REGISTRY_URL')],
  ['registry', /not a schema registry's API/, mistaken('TRUEUP_SCHEMA_REGISTRY_URL', 'TRUEUP_CONNECT_URL')],
  ['migrations', /Cannot reach the ledger.*\n.*TRUEUP_DATABASE_URL/, stopped('TRUEUP_DATABASE_URL')],
])('%s fails: %s', async (name, advice, setUp) => {
  await prepare(setUp);
  const result = await check(pipeline, name);
  expect(said(result)).toMatch(advice);
  expect(result.status).toBe('failed');
});

async function expectFixedBySql(name, advice) {
  const result = await check(pipeline, name);
  expect(said(result)).toMatch(advice);
  expect(result.status).toBe('failed');
  for (const { sql } of result.failures) await pipeline.source.query(sql);
  expect(await check(pipeline, name)).toMatchObject({ status: 'ok' });
}

// prettier-ignore
test.each([
  ['keys', /refuses its updates while it is published/, 'ALTER TABLE items DROP CONSTRAINT items_pkey'],
  ['keys', /would not carry the mapped key/, 'ALTER TABLE items REPLICA IDENTITY NOTHING'],
  ['keys', /is not logged/, 'ALTER TABLE items SET UNLOGGED'],
  ['keys', /the virtual column twice/,
    'ALTER TABLE items REPLICA IDENTITY FULL, ADD twice numeric GENERATED ALWAYS AS (id * 2) VIRTUAL'],
  ['publication', /leaves out changes/, "CREATE PUBLICATION :name WITH (publish = 'insert')"],
  ['publication', /leaves out some rows of public.items/, 'CREATE PUBLICATION :name FOR TABLE items WHERE (id > 5)'],
  ['publication', /leaves out .*currency.* of public.items/, 'CREATE PUBLICATION :name FOR TABLE items (id, amount)'],
])('%s fails, and its SQL fixes it: %s', async (name, advice, sql) => {
  await prepare({ sql });
  await expectFixedBySql(name, advice);
});

test('privileges: a bare role gets all the SQL at once, and later losses get theirs', async () => {
  await prepare();
  const role = await useNewRole(pipeline);
  await expectFixedBySql('privileges', /may not read public.items; nor read the WAL; nor create/);

  for (const [sql, advice] of [
    [`REVOKE SELECT ON items FROM ${role}`, /may not read public.items\./],
    [`ALTER ROLE ${role} NOREPLICATION`, /may not read the WAL\./],
    [`REVOKE USAGE ON SCHEMA trueup_cdc FROM ${role}`, /may not use the schema trueup_cdc\./],
    [`REVOKE UPDATE ON trueup_cdc.${pipeline.name}_heartbeat FROM ${role}`, /write.*heartbeat\./],
    ['ALTER TABLE items ENABLE ROW LEVEL SECURITY', /row security of public.items\./],
  ]) {
    await pipeline.source.query(sql);
    await expectFixedBySql('privileges', advice);
  }
  await pipeline.source.query(`DROP OWNED BY ${role}; DROP ROLE ${role}`);
});

test('privileges: no SQL is offered that would publish a table with no key', async () => {
  await prepare({ sql: 'ALTER TABLE items DROP CONSTRAINT items_pkey' });
  const role = await useNewRole(pipeline);
  expect((await check(pipeline, 'privileges')).failures).toEqual([
    { problem: expect.any(String), advice: expect.stringContaining('Fix the keys first') },
  ]);
  await pipeline.source.query(`DROP ROLE ${role}`);
});

test('migrations: an empty ledger fails until it is migrated', async () => {
  const empty = await createDatabase();
  await prepare({ env: () => ({ TRUEUP_DATABASE_URL: empty.url }) });
  expect(said(await check(pipeline, 'migrations'))).toContain('Run: trueup migrate');
  await migrate(empty.db);
  expect(await check(pipeline, 'migrations')).toMatchObject({ status: 'ok' });
  await empty.drop();
});

test('topics: changes that Kafka dropped before the ledger had them', async () => {
  const topic = `${pipeline.name}.theirs`;
  const kafka = new TestKafka(soundEnv.TRUEUP_KAFKA_BROKERS);
  await prepare({ mapping: { topic } });
  await kafka.createTopic(topic);
  await kafka.produce(topic, [{ value: 'a' }, { value: 'b' }, { value: 'c' }]);
  await pipeline.ledger.query('INSERT INTO kafka_offsets VALUES ($1, 0, 1)', [topic]);
  expect(await check(pipeline, 'topics')).toMatchObject({ status: 'ok' });

  await kafka.deleteRecords(topic, 2);
  expect(said(await check(pipeline, 'topics'))).toMatch(/changes were lost.\n.*trueup resync/);
});

test('redis: one that is gone', async () => {
  const gone = await startStandIn(() => ({ status: 200 }));
  gone.close();
  await prepare({ env: () => ({ TRUEUP_REDIS_URL: gone.url.replace('http', 'redis') }) });
  expect(said(await check(pipeline, 'redis'))).toMatch(/Cannot reach Redis.*\n.*TRUEUP_REDIS_URL/);
});

test('pager: none is a warning; one that is gone, or refused the last notice, is a failure', async () => {
  await prepare(unset('TRUEUP_PAGERDUTY_ROUTING_KEY'));
  expect(await check(pipeline, 'pager')).toMatchObject({ status: 'warning' });

  const gone = await startStandIn(() => ({ status: 202 }));
  gone.close();
  await prepare({ env: () => ({ TRUEUP_PAGERDUTY_URL: gone.url }) });
  expect(said(await check(pipeline, 'pager'))).toMatch(/Cannot reach pagerduty.*\n.*alerts test/);

  await prepare({ env: () => ({ TRUEUP_PAGERDUTY_ROUTING_KEY: 'mistyped' }) });
  await pipeline.attempt('alerts', 'test');
  expect(said(await check(pipeline, 'pager'))).toMatch(/refused.*HTTP 400.*\n.*ROUTING_KEY/);
  await prepare();
  await pipeline.trueup('alerts', 'test');
  expect(await check(pipeline, 'pager')).toMatchObject({ status: 'ok' });
});
