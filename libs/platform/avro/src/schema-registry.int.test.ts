import { decodeMessages, MessageParser, TableDecoder } from '@trueup/change-events';
import { startStandIn } from '@trueup/testing';
import avro from 'avsc';
import fc from 'fast-check';
import { SchemaRegistry } from '.';

// The stack's registry is Apicurio. This stands in for Confluent's, and for a registry's bad days.

const record = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});
const VALUE = record('shop.public.items.Value', {
  id: 'long',
  amount: { type: 'bytes', logicalType: 'decimal', scale: 2, precision: 12 },
  at: { type: 'long', 'connect.name': 'io.debezium.time.MicroTimestamp' },
  tags: { type: 'array', items: ['null', 'string'] },
  labels: { type: 'map', values: 'string' },
  customer: ['null', 'string'],
});
const envelope = (row, lsn = 'long') =>
  record('shop.public.items.Envelope', {
    before: ['null', row],
    after: ['null', VALUE.name],
    source: record('io.debezium.connector.postgresql.Source', {
      db: 'string',
      ts_ns: ['null', 'long'],
      lsn,
    }),
    op: 'string',
  });

const SCHEMAS = {
  1: { schema: JSON.stringify(envelope(VALUE)) },
  2: { schema: JSON.stringify(VALUE) },
  3: {
    schema: JSON.stringify(envelope(VALUE.name)),
    references: [{ name: VALUE.name, subject: 'row', version: 1 }],
  },
  4: { schema: JSON.stringify(envelope(VALUE, 'double')) },
  5: { schema: JSON.stringify(record('Envelope', { op: 'nonsense' })) },
  6: { schema: JSON.stringify(envelope(VALUE)).replaceAll('shop.public.', 'my-shop.public.2026_') },
};

const ROW = {
  id: 7,
  amount: Buffer.from([4, 26]),
  at: 1772357400123456,
  tags: ['a', null],
  labels: { a: 'b' },
  customer: 'ann',
};
const framed = (id, body) => Buffer.concat([Buffer.from([0, 0, 0, 0, id]), body]);
const encode = (schema, lsn) =>
  avro.Type.forSchema(schema).toBuffer({
    before: null,
    after: ROW,
    source: { db: 'shop', ts_ns: 2 ** 50, lsn },
    op: 'c',
  });
const BODY = encode(envelope(VALUE), 900);

const table = new TableDecoder({
  name: 'public.items',
  table: { schema: 'public', table: 'items' },
  meaning: {
    key: ['id'],
    type: { value: 'CHARGE' },
    customer: { column: 'customer' },
    amount: { column: 'amount', unit: 'major' },
    currency: { value: 'USD' },
    occurredAt: { column: 'at' },
    when: {},
  },
  hints: { types: {} },
});

let standIn, registry, nowMs;
beforeEach(async () => {
  standIn = await startStandIn(({ path }) => {
    const found = path.startsWith('/subjects/row')
      ? { id: 2, ...SCHEMAS[2] }
      : SCHEMAS[path.split('/').at(-1)];
    const body = JSON.stringify(found ?? { error_code: 40403, message: 'Schema not found' });
    return { status: found ? 200 : 404, headers: { 'content-type': 'application/json' }, body };
  });
  registry = new SchemaRegistry(standIn.url.replace('//', '//user:p%40ss@'));
  nowMs = Date.now();
  jest.spyOn(Date, 'now').mockImplementation(() => nowMs);
});
afterEach(() => {
  jest.restoreAllMocks();
  standIn.close();
});

async function decode(value) {
  const messages = [{ value, key: null }];
  await registry.fetchFor(messages);
  return decodeMessages(messages, new MessageParser(registry.schemaOf), () => table);
}

/** The reason that a message is held for after this many seconds more, or "waiting". */
function outcomeAfter(seconds, id) {
  nowMs += seconds * 1000;
  return decode(framed(id, BODY)).then(
    ({ inputs }) => inputs[0].rejection?.reason ?? 'read',
    () => 'waiting',
  );
}

test.each([
  ['whole', 1],
  ['with references', 3],
  ['under a name that avsc would refuse', 6],
])('a schema that is stored %s gives the scale and the time unit', async (_, id) => {
  expect((await decode(framed(id, BODY))).inputs[0].fields).toEqual({
    id: '7',
    customer: 'ann',
    amount: '10.50',
    at: '2026-03-01T09:30:00.123456',
  });
  expect(standIn.received[0].headers.authorization).toBe(`Basic ${btoa('user:p@ss')}`);
});

test.each([401, 404, 500, 503])(
  'a %s that is not about the schema is waited out',
  async (status) => {
    for (let tries = 0; tries < 5; tries++) {
      standIn.scripted.splice(0, 9, { status, body: 'No' }, { status, body: 'No' });
      expect(await outcomeAfter(10, 1)).toBe('waiting');
    }
    standIn.scripted.length = 0;
    expect(await outcomeAfter(10, 1)).toBe('read');
  },
);

test('"no such schema" is believed once it has lasted, and doubted again after a pause', async () => {
  const outcomes = [];
  for (const seconds of [0, 15, 15, 3_600]) outcomes.push(await outcomeAfter(seconds, 99));
  expect(outcomes).toEqual(['waiting', 'waiting', 'schema_unknown', 'waiting']);
});

test('a schema that is of no use gives a reason', async () => {
  expect(await outcomeAfter(0, 5)).toBe('schema_unknown');
  const { inputs } = await decode(framed(4, encode(envelope(VALUE, 'double'), 0.5)));
  expect(inputs).toMatchObject([{ rejection: { reason: 'message_unreadable' } }]);
});

test('a message with any bytes changed gives a change or a reason', async () => {
  const hugeLength = Buffer.from('feffffffffffff0f', 'hex');
  const added = fc.oneof(fc.uint8Array({ maxLength: 12 }), fc.constant(hugeLength));
  await fc.assert(
    fc.asyncProperty(fc.nat(BODY.length), fc.nat(3), added, async (at, cut, bytes) => {
      const body = Buffer.concat([BODY.subarray(0, at), bytes, BODY.subarray(at + cut)]);
      const { inputs, markers } = await decode(framed(1, body));
      expect(inputs.length + markers).toBe(1);
    }),
    { numRuns: 1_500 },
  );
});
