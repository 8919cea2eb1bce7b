import { parseConfig } from '@trueup/config';
import { DayScope } from '@trueup/postgres';
import { createDatabase } from '@trueup/testing';
import { sourcePostings } from './source-postings';
import { SourceTable } from './source-table';

let database;

beforeAll(async () => (database = await createDatabase()));
afterAll(() => database.drop());

/** What one row with these SQL values posts, in a run over 1 July 2025 in London. */
async function posted({
  amount = '1',
  unit = 'major',
  currency = 'USD',
  at = "date '2025-07-01'",
}) {
  const { db } = database;
  await db.query(
    `DROP TABLE IF EXISTS one; CREATE TABLE one AS SELECT 1 AS id, ${amount} AS amount, ${at} AS at`,
  );
  const mapping = {
    key: ['id'],
    type: 'CHARGE',
    customer: 'id',
    amount: { column: 'amount', unit },
    currency: { value: currency },
    occurred_at: 'at',
  };
  const file = { name: 'test', timezone: 'Europe/London', sources: { 'public.one': mapping } };
  const { sources, timezone } = parseConfig(JSON.stringify(file), 'trueup.yaml');
  const scope = new DayScope({ from: '2025-07-01', to: '2025-07-01' }, timezone);
  const postings = sourcePostings([await SourceTable.describe(db, sources[0])], scope);
  return (
    await db.query(`SELECT trim_scale(amount) AS amount, occurred_at FROM ${postings} posting`)
  ).rows[0];
}

test.each([
  [{ amount: '1999', unit: 'minor' }, '19.99'],
  [{ amount: '1999', unit: 'minor', currency: 'JPY' }, '1999'],
  [{ amount: '1999', unit: 'minor', currency: 'KWD' }, '1.999'],
  [{ amount: '9007199254740993' }, '9007199254740993'],
  [{ amount: '0.1::float8' }, '0.1'],
  [{ amount: "'1234.56'::numeric::money" }, '1234.56'],
  [{ amount: "'1.5e2'::text" }, '150'],
  [{ amount: "'ten'::text" }, null],
  [{ amount: "repeat('9', 200000)" }, null],
  [{ amount: "'NaN'::float8" }, null],
  [{ amount: "'-Infinity'::numeric" }, null],
])('%j posts %s', async (row, amount) => {
  expect((await posted(row)).amount).toBe(amount);
});

test.each([
  ["date '2025-07-01'", '2025-06-30T23:00:00Z'],
  ["timestamp '2025-07-01 23:59:59.999999'", '2025-07-01T22:59:59.999999Z'],
  ["timestamptz '2025-06-30 23:00Z'", '2025-06-30T23:00:00Z'],
  ["'2025-07-01T12:00:00+02:00'::text", '2025-07-01T10:00:00Z'],
  ["'2025-07-01 12:00'::text", '2025-07-01T11:00:00Z'],
  ['1751364000', '2025-07-01T10:00:00Z'],
  ['1751364000123', '2025-07-01T10:00:00.123Z'],
  ["timestamptz 'infinity'", null],
  ["date '20261-01-01'", null],
  ["timestamptz '2025-06-30 22:59:59.999999Z'", undefined],
  ["timestamptz '2025-07-01 23:00Z'", undefined],
])('a time of %s is read as %s', async (at, instant) => {
  expect((await posted({ at }))?.occurred_at).toBe(instant);
});
