import fc from 'fast-check';
import { decodeMessages, MAX_MESSAGE_BYTES, MessageParser, TableDecoder, updateCatalog } from '.';
import { MAX_MESSAGE_DEPTH } from './json-reader';

const MEANING = {
  key: ['id'],
  type: { value: 'CHARGE' },
  customer: { column: 'customer' },
  amount: { column: 'amount', unit: 'major' },
  currency: { value: 'USD' },
  occurredAt: { column: 'at' },
  when: {},
  timezone: 'UTC',
};

const ROW = { id: 1, customer: 'ann', amount: '10.50', at: '2026-03-01T09:30:00Z' };
const SOURCE = { schema: 'public', table: 'items', ts_ms: 1772357400000, txId: 700, lsn: 900 };
const event = (row = {}, source = {}) => ({
  before: null,
  after: { ...ROW, ...row },
  source: { ...SOURCE, ...source },
  op: 'c',
});

const readings = (types, alteredByXid = '1') =>
  Object.entries(types).map(([name, sqlType]) => ({
    name,
    sqlType,
    alteredByXid,
    readAtLsn: '5000',
  }));

function decode(values, { types = {}, catalog, hints, isOwn } = {}) {
  const table = new TableDecoder({
    name: 'public.items',
    table: { schema: 'public', table: 'items' },
    meaning: MEANING,
    hints: { types: {}, ...hints },
  });
  table.useCatalog(catalog ?? updateCatalog({}, readings(types)));
  if (isOwn) table.expectDecimalsAsText();
  const messages = values.map((value) => ({
    origin: { kind: 'file', name: 'test', partition: null, offset: 0n },
    key: null,
    value: Buffer.from(
      typeof value === 'string' || value instanceof Uint8Array ? value : JSON.stringify(value),
    ),
  }));
  return decodeMessages(messages, new MessageParser(() => 'No registry'), () => table);
}

/** The last row's value of a column, or the reason why it has none. */
function read(column, values, options) {
  const events = values.map((value) => event({ [column]: value }));
  const field = decode(events, options).inputs.at(-1).fields[column];
  return field?.reason ?? field;
}

const reasonOf = (value) => decode([value]).inputs[0].rejection.reason;

describe('envelopes', () => {
  const streamed = (previousCommit) => ({ kind: 'streamed', lsn: 900n, previousCommit });
  test.each([
    ['1.0 stream', 'c', { snapshot: 'false', xmin: null }, streamed(null)],
    ['1.0 snapshot', 'r', { snapshot: 'true' }, { kind: 'snapshotted', lsn: 900n }],
    ['1.5 stream', 'u', { sequence: '["800","900"]' }, streamed(800n)],
    ['1.5 stream, first transaction', 'c', { sequence: '[null,"900"]' }, streamed(null)],
    [
      '2.x snapshot',
      'r',
      { snapshot: 'last', sequence: '[null,"900"]' },
      { kind: 'snapshotted', lsn: 900n },
    ],
    [
      '3.x incremental',
      'r',
      { snapshot: 'incremental', lsn: null, txId: null, sequence: '["800","900"]' },
      { kind: 'interleaved', lsn: 900n, previousCommit: 800n },
    ],
    [
      '3.x blocking',
      'r',
      { snapshot: 'first', sequence: '["800","900"]' },
      { kind: 'interleaved', lsn: 900n, previousCommit: 800n },
    ],
  ])('%s', (_, op, source, position) => {
    const payload = { ...event({}, source), op };
    for (const message of [payload, { schema: null, payload }]) {
      expect(decode([message]).inputs).toMatchObject([{ action: 'upsert', key: '1', position }]);
    }
  });

  test('an id and an LSN above 2^53 keep every digit', () => {
    const text = JSON.stringify(event({ id: 111 }, { lsn: 111 })).replaceAll(
      '111',
      '9007199254740993',
    );
    expect(decode([text]).inputs).toMatchObject([
      { key: '9007199254740993', position: { lsn: 9007199254740993n } },
    ]);
  });

  test('tombstones, heartbeats, transaction markers and logical messages carry no row', () => {
    const markers = [
      '',
      { schema: null, payload: null },
      { ts_ms: 1 },
      { status: 'END', id: '700:900', event_count: 1, data_collections: [] },
      { op: 'm', source: SOURCE, message: { prefix: 'p', content: '' } },
    ];
    expect(decode(markers)).toMatchObject({ inputs: [], markers: 5 });
  });

  test.each([
    ['position_missing', event({}, { lsn: null })],
    ['position_missing', event({}, { lsn: -1 })],
    ['key_unusable', event({ id: null })],
    ['key_unusable', event({ id: 'k'.repeat(2001) })],
    ['not_a_change_event', { ...event(), op: 'x' }],
    ['not_a_change_event', [event()]],
    ['message_unreadable', '{"op":'],
    ['schema_unknown', Buffer.from([0, 0, 0, 0, 7, 1])],
  ])('%s', (reason, message) => expect(reasonOf(message)).toBe(reason));
});

describe('amounts without a schema', () => {
  const CENTS = { types: { amount: 'numeric(12,2)' } };
  const WHOLE = { types: { amount: 'numeric(12,0)' } };
  test.each([
    ['digits', ['10.50'], {}, '10.50'],
    ['base64 of a known scale', ['BBo='], CENTS, '10.50'],
    [
      'base64 of a hinted scale',
      ['BBo='],
      { hints: { types: { amount: { kind: 'decimal', scale: 3 } } } },
      '1.050',
    ],
    ['base64 of no known scale', ['BBo='], {}, 'amount_ambiguous'],
    ['a scale of its own', [{ scale: 2, value: '++Y=' }], {}, '-10.50'],
    ['digits or base64', ['1234'], {}, 'amount_ambiguous'],
    ['digits or base64, in a column of whole numbers', ['1234'], WHOLE, 'amount_ambiguous'],
    ['the same from our connector', ['1234'], { ...WHOLE, isOwn: true }, '1234'],
    ['the same after digits', ['12345', '1234'], WHOLE, '1234'],
    ['the same after base64', ['BBo=', '1234'], WHOLE, 'amount_ambiguous'],
    ['the same hinted as text', ['1234'], { hints: { decimals: 'string' } }, '1234'],
    [
      'the same hinted as base64',
      ['1234'],
      { ...WHOLE, hints: { decimals: 'precise' } },
      '-2658824',
    ],
    ['the same where digits would have a point', ['1234'], CENTS, '-26588.24'],
    ['a float that is no number', ['0x10'], { types: { amount: 'float8' } }, 'value_unreadable'],
  ])('%s', (_, values, options, result) => expect(read('amount', values, options)).toBe(result));

  test('a widened column keeps its old scale for the transactions before the change', () => {
    const before = updateCatalog({}, readings({ amount: 'numeric(8,2)' }));
    const catalog = updateCatalog(before, readings({ amount: 'numeric(12,4)' }, '750'));
    const { inputs } = decode(
      [749, 751].map((txId) => event({ amount: 'BBo=' }, { txId })),
      { catalog },
    );
    expect(inputs.map(({ fields }) => fields.amount)).toEqual(['10.50', '0.1050']);
  });

  test('whatever the mode and whatever is known, an amount is exact or held', () => {
    const asText = (units, scale) => {
      const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
      return (
        (units < 0n ? '-' : '') +
        (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits)
      );
    };
    const asBase64 = (units) => {
      const size = [1, 2, 3, 4, 5, 6].find((bytes) => BigInt.asIntN(bytes * 8, units) === units);
      const bytes = Buffer.alloc(size);
      bytes.writeIntBE(Number(units), 0, size);
      return bytes.toString('base64');
    };
    const fourDigits = fc.integer({ min: 1000, max: 9999 });
    const units = fc.oneof(
      fc.bigInt(-(10n ** 12n), 10n ** 12n),
      fourDigits.map(BigInt),
      fourDigits.map((digits) => BigInt(Buffer.from(String(digits), 'base64').readIntBE(0, 3))),
    );
    fc.assert(
      fc.property(
        fc.array(units),
        fc.nat(4),
        fc.boolean(),
        fc.boolean(),
        (all, scale, isText, isKnown) => {
          const events = all.map((one) =>
            event({ amount: isText ? asText(one, scale) : asBase64(one) }),
          );
          const types = isKnown ? { amount: `numeric(18,${scale})` } : {};
          const amounts = decode(events, { types }).inputs.map(
            ({ fields }) => fields.amount.reason ?? fields.amount,
          );
          all.forEach((one, index) =>
            expect([asText(one, scale), 'amount_ambiguous']).toContain(amounts[index]),
          );
        },
      ),
      { numRuns: 200 },
    );
  });
});

test.each([
  [20513, undefined, '2026-03-01'],
  [1772357400123, undefined, '2026-03-01T09:30:00.123000'],
  [1772357400123456, undefined, '2026-03-01T09:30:00.123456'],
  [5, undefined, 'time_ambiguous'],
  [5, 'date', '1970-01-06'],
  [473385600000000, 'timestamp', '1985-01-01T00:00:00.000000'],
  [473385600000, 'timestamp', 'time_ambiguous'],
  ['2026-03-01T09:30:00Z', 'timestamp', '2026-03-01T09:30:00.000000'],
])('the time %s in a column of type %s is %s', (value, type, result) => {
  expect(read('at', [value], { types: type && { at: type } })).toBe(result);
});

describe('limits', () => {
  const padded = (bytes) => JSON.stringify(event()).padEnd(bytes);
  const nested = (depth) =>
    `${JSON.stringify(event()).slice(0, -1)},"x":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`;

  test('a message at a limit is read, and one past it is refused', () => {
    expect(decode([padded(MAX_MESSAGE_BYTES), nested(MAX_MESSAGE_DEPTH)]).inputs).toMatchObject([
      { key: '1' },
      { key: '1' },
    ]);
    expect(reasonOf(padded(MAX_MESSAGE_BYTES + 1))).toBe('message_too_large');
    expect(reasonOf(nested(MAX_MESSAGE_DEPTH + 1))).toBe('message_too_deep');
  });

  // Each of these takes a careless regular expression hours, or overflows its stack.
  test.each(
    [
      ['customer', 'char(9)', `${' '.repeat(1e6)}x`],
      ['customer', 'numeric', `1.${'0'.repeat(1e6)}1`],
      ['amount', 'numeric(12,2)', `${'A'.repeat(8e6)}!!!!`],
      ['amount', 'float8', `${'1'.repeat(1e6)}x`],
    ].map(([column, type, value]) => ({ column, type, value })),
  )('a huge $column of type $type is got through', ({ column, type, value }) => {
    expect(
      [value, 'value_unreadable'].includes(read(column, [value], { types: { [column]: type } })),
    ).toBe(true);
  });
});

describe('every message gives a change, a reason, a marker or a stop', () => {
  const DECIMAL = {
    type: 'bytes',
    name: 'org.apache.kafka.connect.data.Decimal',
    parameters: { scale: '2' },
  };
  const WITH_SCHEMA = {
    schema: {
      fields: [
        {
          field: 'after',
          fields: [
            { field: 'amount', ...DECIMAL },
            { field: 'at', name: 'io.debezium.time.MicroTimestamp' },
          ],
        },
      ],
    },
    payload: event({ amount: 'BBo=', at: 1772357400123456 }, { sequence: '["800","900"]' }),
  };
  const samples = fc.constantFrom(
    event(),
    { ...event(), op: 'u', before: ROW },
    { ...event(), op: 'd', before: ROW },
    WITH_SCHEMA,
  );
  const sqlType = fc.constantFrom(
    'numeric',
    'numeric(9,2)',
    'real',
    'bigint',
    'date',
    'timestamp',
    'timestamptz',
    'bytea',
    'char(3)',
  );
  const catalogs = fc.dictionary(fc.constantFrom(...Object.keys(ROW)), sqlType);

  const withByteChanged = fc
    .tuple(samples, fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 }))
    .map(([sample, at, cut, added]) => {
      const bytes = Buffer.from(JSON.stringify(sample));
      return Buffer.concat([
        bytes.subarray(0, at % bytes.length),
        added,
        bytes.subarray((at % bytes.length) + cut),
      ]);
    });
  const oddJson = fc.oneof(
    fc.json({ maxDepth: 2 }),
    fc.bigInt().map(String),
    fc.constantFrom(
      '1e999',
      '"\\ud800"',
      '"\\u0000"',
      '{"__proto__":1.5}',
      '{"scale":1e3,"value":"AA=="}',
      '{"scale":-999,"value":"fw=="}',
    ),
  );
  const withValueChanged = fc.tuple(samples, fc.nat(), oddJson).map(([sample, at, json]) => {
    let members = 0;
    JSON.stringify(sample, (_, value) => (members++, value));
    let left = at % members;
    return JSON.stringify(sample, (_, value) => (left-- === 0 ? '@' : value)).replace(
      '"@"',
      () => json,
    );
  });

  test.each([
    ['any bytes', fc.uint8Array()],
    ['an event with bytes changed', withByteChanged],
    ['an event with a value changed', withValueChanged],
  ])('%s', (_, messages) => {
    fc.assert(
      fc.property(messages, catalogs, (message, types) => {
        const { inputs, markers, stop } = decode([message], { types });
        expect([inputs.length > 0, markers > 0, stop !== undefined].filter(Boolean)).toHaveLength(
          1,
        );
        const texts = inputs.flatMap(({ key, fields = {}, rejection }) => [
          key,
          rejection?.detail,
          ...Object.values(fields),
        ]);
        // Postgres would refuse these, and the batch would never be written.
        expect(
          texts.filter(
            (text) => typeof text === 'string' && (text.includes('\0') || !text.isWellFormed()),
          ),
        ).toEqual([]);
      }),
      { numRuns: 500 },
    );
  });
});
