import { TestPipeline, WIRE_FORMATS } from '@trueup/testing';

const MODES = [
  ['precise', 'adaptive'],
  ['string', 'nanoseconds'],
  ['double', 'isostring'],
  ['precise', 'connect'],
  ['string', 'adaptive_time_microseconds'],
  ['double', 'microseconds'],
];

const MOMENT = `'2025-03-30 00:30:00.123456'::timestamp + n * interval '17 hours'`;
const CENTS = '(n * 7919 % 100000 - 30000) * 0.01';

/** Each column is [type, value of row n]. `owed`, `when` and `key` are plain SQL for the result. */
const TABLES = {
  wide: {
    id: ['bigint', '9223372036854775000 + n'],
    customer: ['bigint', '9007199254740993 + n % 2'],
    amount: ['numeric(30,4)', `${CENTS} * 10 ^ (n % 9)::numeric`],
    at: ['timestamptz', MOMENT],
  },
  bare: {
    id: ['uuid', 'md5(n::text)::uuid'],
    amount: ['numeric', `${CENTS} * 0.1 ^ (n % 7)::numeric`],
    at: ['timestamp', MOMENT],
    when: `at AT TIME ZONE 'Europe/London'`,
  },
  cash: {
    id: ['text', `'k "' || n || '\\ é😀'`],
    customer: ['char(8)', `'c' || n % 3`],
    amount: ['money', `(${CENTS} * 100)::money`],
    at: ['date', MOMENT],
    when: `at::timestamp AT TIME ZONE 'Europe/London'`,
  },
  minor: {
    id: ['numeric(12,0)', 'n + 12345678900'],
    customer: ['numeric(6,2)', 'n % 3 + 0.5'],
    amount: ['bigint', '9007199254740993 + n'],
    at: ['bigint', `extract(epoch FROM ${MOMENT}) * 1000`],
    mapping: { amount: { column: 'amount', unit: 'minor' } },
    owed: 'amount * 0.01',
    when: `'epoch'::timestamptz + at * interval '1 ms'`,
  },
  doubles: {
    id: ['numeric', 'n * 10'],
    customer: ['colour', `'red'`],
    amount: ['double precision', `${CENTS} * 1e7`],
    at: ['integer', `extract(epoch FROM ${MOMENT})`],
    owed: 'amount::text::numeric',
    when: 'to_timestamp(at)',
  },
  reals: {
    customer: ['boolean', 'n % 2 = 0'],
    amount: ['real', CENTS],
    at: ['timestamp(3)', MOMENT],
    owed: 'amount::text::numeric',
    when: `at AT TIME ZONE 'Europe/London'`,
  },
  several: {
    colour: ['colour', `'dark green'`],
    flag: ['boolean', 'n % 2 = 0'],
    day: ['date', MOMENT],
    stamp: ['timestamp(0)', MOMENT],
    amount: ['price', CENTS],
    mapping: { key: ['id', 'colour', 'flag', 'day', 'stamp'] },
    key: `format('["%s","%s","%s","%s","%s.000000"]', id, colour, flag::text, day, replace(stamp::text, ' ', 'T'))`,
  },
};

const USUAL = {
  id: ['integer', 'n'],
  customer: ['varchar(20)', `'c' || n % 3`],
  amount: ['numeric(12,2)', CENTS],
  at: ['timestamptz', MOMENT],
  n: ['integer', 'n'],
  tags: ['text[]', `ARRAY['a', NULL]`],
  prices: ['numeric(8,2)[]', 'ARRAY[1.5, n]'],
  notes: ['jsonb', `jsonb_build_object('rate', 1.5, 'list', ARRAY[n])`],
  span: ['interval', `'1 day'`],
};

const tables = Object.entries(TABLES).map(([name, table]) => {
  const { mapping, owed = 'amount::numeric', when = 'at', key = 'id::text', ...own } = table;
  const columns = Object.entries({ ...USUAL, ...own });
  return { name, columns, mapping, owed, when, key };
});

const sources = Object.fromEntries(
  tables.map(({ name, mapping }) => [
    `public.${name}`,
    {
      key: ['id'],
      type: 'ADJUSTMENT',
      customer: 'customer',
      amount: 'amount',
      currency: { value: 'USD' },
      occurred_at: 'at',
      ...mapping,
    },
  ]),
);

const forEachTable = (sql) => tables.map(sql).join(';');

const SCHEMA = `CREATE TYPE colour AS ENUM ('red', 'dark green'); CREATE DOMAIN price AS numeric(12,3);
  ${forEachTable(
    ({ name, columns }) =>
      `CREATE TABLE ${name} (${columns.map(([column, [type]]) => `${column} ${type}`)},
                             PRIMARY KEY (${sources[`public.${name}`].key}))`,
  )}`;

const insertTen = (from) =>
  forEachTable(
    ({ name, columns }) =>
      `INSERT INTO ${name} SELECT ${columns.map(([, [type, value]]) => `(${value})::${type}`)}
       FROM generate_series(${from}, ${from + 9}) n`,
  );

// Times are compared to the millisecond, which is all that the mode "connect" sends.
const DUE = `${tables
  .map(
    ({ name, owed, when, key }) =>
      `SELECT concat_ws(' ', 'public.${name}', ${key}, customer::text, date_trunc('ms', ${when}), trim_scale(${owed})) AS line
       FROM ${name}`,
  )
  .join(' UNION ALL ')}`;

const HELD = `
  SELECT concat_ws(' ', source_table, source_key, customer_id, date_trunc('ms', occurred_at), trim_scale(sum(amount))) AS line
  FROM transaction_history GROUP BY source_table, source_key, customer_id, date_trunc('ms', occurred_at)
  HAVING sum(amount) <> 0`;

const lines = async (db, sql) => (await db.query(sql)).rows.map(({ line }) => line).sort();

describe.each(Object.entries(WIRE_FORMATS))('%s', (_, { avro, settings }) => {
  let pipeline;
  let services;
  beforeAll(async () => {
    pipeline = await TestPipeline.create({ avro, config: {}, sql: `${SCHEMA}; ${insertTen(0)}` });
  });
  afterAll(() => pipeline.close());

  // One connector goes through every mode, so each row is edited under another than it was made in.
  test.each(MODES.map((mode, step) => [...mode, step]))(
    'decimals as %s and times as %s equal SQL on the source',
    async (decimals, times, step) => {
      const modes = { 'decimal.handling.mode': decimals, 'time.precision.mode': times };
      pipeline.configure({
        timezone: 'Europe/London',
        kafka: { partitions: 1 },
        connector: { settings: { ...settings, ...modes } },
        sources,
      });
      if (services) await pipeline.trueup('connector', 'apply');
      else services = await pipeline.start();

      await pipeline.source.query(
        `${insertTen(10 + step * 10)};
         ${forEachTable(({ name }) => `UPDATE ${name} SET amount = amount * 2 WHERE n % 10 = ${step}`)};
         ${forEachTable(({ name }) => `DELETE FROM ${name} WHERE n = ${step * 10 + 9}`)}`,
      );
      await pipeline.wait();

      expect(await lines(pipeline.ledger, 'SELECT detail AS line FROM dead_letters')).toEqual([]);
      expect(await lines(pipeline.ledger, HELD)).toEqual(await lines(pipeline.source, DUE));
    },
  );

  test('reconciliation agrees, and floats were warned of', async () => {
    expect(await pipeline.reconcile('--all')).toMatchObject({
      status: 'match',
      code: 0,
      findings: [],
    });
    expect(services.stdout).toContain('public.reals.amount arrives as a floating-point number');
    expect(services.stdout).not.toContain('public.minor.amount arrives');
  });
});
