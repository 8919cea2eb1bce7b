import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { TestKafka } from '@trueup/kafka/testing';
import { waitAtFence } from '@trueup/reconciliation';
import { eventually, stackSetting, TestPipeline, WIRE_FORMATS } from '@trueup/testing';

const TABLE = '"Back Office"."Fée-Lines (v1.2)"';
const AMOUNT = '"Net ""Amount"""';

const sources = {
  'Back Office."Fée-Lines (v1.2)"': {
    key: ['Line No'],
    type: 'CHARGE',
    customer: '2nd-party',
    amount: 'Net "Amount"',
    currency: { value: 'USD' },
    occurred_at: 'bookedAt',
  },
};

const SCHEMA = `CREATE SCHEMA "Back Office";
  CREATE TABLE ${TABLE} ("Line No" bigint PRIMARY KEY, ${AMOUNT} numeric(8,2) NOT NULL, spare text,
                         "2nd-party" text NOT NULL DEFAULT 'ann', "bookedAt" timestamp(3) NOT NULL DEFAULT now());
  INSERT INTO ${TABLE} VALUES (1, 10.25)`;

const insert = (id, amount) => `INSERT INTO ${TABLE} VALUES (${id}, ${amount});`;

let pipeline;
afterEach(() => pipeline.close());

async function create(avro, settings) {
  pipeline = await TestPipeline.create({ avro, config: {}, sql: SCHEMA });
  pipeline.name = pipeline.name.replace('_', '-Shop-');
  configure(settings);
}

const configure = (settings) =>
  pipeline.configure({
    kafka: { partitions: 1 },
    connector: { settings: { 'decimal.handling.mode': 'precise', ...settings } },
    sources,
  });

async function expectExactAfter(...transactions) {
  for (const sql of transactions) await pipeline.source.query(sql);
  await waitAtFence(pipeline.context(), { untilMs: Date.now() + 180_000 });
  const { rows } = await pipeline.source.query(`SELECT trim_scale(sum(${AMOUNT})) FROM ${TABLE}`);
  expect(await pipeline.balances()).toEqual({ 'ann USD': rows[0].trim_scale });
  expect((await pipeline.ledger.query('SELECT detail FROM dead_letters')).rows).toEqual([]);
}

test.each(Object.entries(WIRE_FORMATS))(
  'in %s, odd names work, columns may come, grow and go, and losing a mapped one stops the topic',
  async (_, { avro, settings }) => {
    await create(avro, settings);
    await pipeline.start();
    await expectExactAfter(
      `ALTER TABLE ${TABLE} ADD extra integer DEFAULT 3; ${insert(2, 1.5)}`,
      `ALTER TABLE ${TABLE} DROP spare; ${insert(3, 2.75)}`,
      `ALTER TABLE ${TABLE} ALTER ${AMOUNT} TYPE numeric(14,4), ALTER "bookedAt" TYPE timestamp(6)`,
      `${insert(4, 0.0125)} DELETE FROM ${TABLE} WHERE "Line No" = 2`,
    );
    await expectExactAfter(`ALTER TABLE ${TABLE} ALTER ${AMOUNT} TYPE numeric; ${insert(5, 1e-6)}`);
    await expectExactAfter(`TRUNCATE ${TABLE}; ${insert(1, 5)}`);
    expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match', findings: [] });

    const before = await pipeline.balances();
    await pipeline.source.query(
      `ALTER TABLE ${TABLE} RENAME "bookedAt" TO booked; ${insert(6, 1)}`,
    );
    await eventually(() => expect(pipeline.pager.events('column_lost')).not.toEqual([]));
    expect(pipeline.pager.events('column_lost')[0].payload.summary).toContain(
      'lack the mapped column bookedAt',
    );
    expect(await pipeline.balances()).toEqual(before);
  },
);

/** Passes connections on to the stack's registry, or cuts them. */
async function startRegistryGate() {
  const url = new URL(stackSetting('TRUEUP_SCHEMA_REGISTRY_URL'));
  const registry = { host: url.hostname, port: Number(url.port) };
  const gate = { isOpen: false, url };
  const server = createServer((socket) => {
    if (!gate.isOpen) return socket.destroy();
    const upstream = connect(registry).on('error', () => socket.destroy());
    socket
      .on('error', () => upstream.destroy())
      .pipe(upstream)
      .pipe(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url.port = server.address().port;
  return Object.assign(gate, { close: () => server.close() });
}

test('a topic may switch format, and an outage of the registry is waited out', async () => {
  const json = (side) => ({ [`${side}.converter`]: 'org.apache.kafka.connect.json.JsonConverter' });
  await create(true, { ...json('key'), ...json('value') });
  const gate = await startRegistryGate();
  try {
    pipeline.env.TRUEUP_SCHEMA_REGISTRY_URL = gate.url.href;
    const services = pipeline.spawn('run', 'projector', 'aggregator');
    pipeline.env.TRUEUP_SCHEMA_REGISTRY_URL = stackSetting('TRUEUP_SCHEMA_REGISTRY_URL');
    await pipeline.trueup('connector', 'apply');
    await expectExactAfter(insert(2, 3));

    configure(json('key'));
    await pipeline.trueup('connector', 'apply');
    await pipeline.source.query(`${insert(3, 4.5)} DELETE FROM ${TABLE} WHERE "Line No" = 1`);
    await eventually(async () =>
      expect(await services.get('/readyz')).toMatchObject({
        status: 503,
        body: expect.stringContaining('schema registry'),
      }),
    );
    gate.isOpen = true;
    await expectExactAfter(`UPDATE ${TABLE} SET "Line No" = 9 WHERE "Line No" = 2`);
    await services.ready();

    const kafka = new TestKafka(pipeline.env.TRUEUP_KAFKA_BROKERS);
    const records = await kafka.readAll(`${pipeline.name}.Back_Office.F_e-Lines__v1.2_`);
    const starts = ({ key, value }) => [key, value].map((bytes) => bytes.toString('latin1', 0, 1));
    expect([records[0], records.at(-1)].map(starts)).toEqual([
      ['{', '{'],
      ['{', '\0'],
    ]);
  } finally {
    gate.close();
  }
});
