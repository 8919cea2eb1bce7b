import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDatabase, runTrueup } from '@trueup/testing';
import { Ajv } from 'ajv';
import { parse } from 'yaml';

const dir = mkdtempSync(join(tmpdir(), 'trueup init '));
const read = (name) => readFileSync(join(dir, name), 'utf8');
let source;

// No variable is set, and the source refuses every write.
const trueup = (...args) => runTrueup([...args, '--source', source.url], {}, dir);

beforeAll(async () => {
  source = await createDatabase();
  await source.db.query(`
    CREATE SCHEMA blog;
    CREATE TABLE blog.posts (id integer PRIMARY KEY, title text);
    CREATE TABLE payments (id integer PRIMARY KEY, customer_id text, amount numeric, status text, paid_at timestamptz);
    INSERT INTO payments SELECT id, 'ann', 0.1, 'paid', '2026-03-31 23:30Z' FROM generate_series(1, 2000) id;
    INSERT INTO payments VALUES (2001, 'bob', 5, 'failed', NULL), (2002, 'bob', NULL, 'paid', now());
    ALTER DATABASE ${new URL(source.url).pathname.slice(1)} SET default_transaction_read_only = on`);
});
afterAll(async () => {
  await source.drop();
  rmSync(dir, { recursive: true });
});

test('with no table that holds money, init says so and writes nothing', async () => {
  expect(await trueup('init', 'blog')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Found no table to map'),
  });
  expect(readdirSync(dir)).toEqual([]);
});

test('init replaces no file unasked', async () => {
  writeFileSync(join(dir, 'trueup.yaml'), 'not: [even yaml');
  expect(await trueup('init')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect(read('trueup.yaml')).toBe('not: [even yaml');
});

test('init writes a mapping, and beside it the schema that an editor checks it by', async () => {
  const flags = ['--force', '--json', '--currency', 'gbp', '--timezone', 'Europe/London'];
  expect(JSON.parse((await trueup('init', ...flags)).stdout)).toEqual({
    file: 'trueup.yaml',
    sources: [{ table: 'public.payments', types: ['PAYMENT'] }],
    left_out: [],
    checks: [
      { table: 'public.payments', setting: 'amount', text: expect.stringContaining('NULL') },
    ],
  });
  const [, schemaFile] = /^# yaml-language-server: \$schema=(.*)/.exec(read('trueup.yaml'));
  const validate = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(read(schemaFile)));
  expect(validate(parse(read('trueup.yaml')))).toBe(true);
  expect((await trueup('init', '--schema')).stdout).toBe(read(schemaFile));
});

test('preview gives exact totals, and finds the one row in thousands that would be held', async () => {
  const [table] = JSON.parse((await trueup('preview', '--json', '--rows', '2')).stdout).tables;
  expect(table).toMatchObject({
    rows: { posts: 2000, left_out: 1, held: 1 },
    // Half past midnight, in London's summer time.
    totals: [
      { transaction_type: 'PAYMENT', currency: 'GBP', amount: '-200.0', first_day: '2026-04-01' },
    ],
    samples: [
      { outcome: 'posts', customer_id: 'ann', amount: '-0.1' },
      { outcome: 'held', source_key: '2002', why: expect.stringContaining('amount is NULL') },
    ],
  });
});

test('preview says why rows are left out, and warns when all of them are', async () => {
  writeFileSync(join(dir, 'trueup.yaml'), read('trueup.yaml').replace('[paid]', '[Paid]'));
  const { stdout } = await trueup('preview');
  expect(stdout).toContain('0 rows would post, 2,002 left out, 0 held\nNo row passes "when"');
  expect(stdout).toContain('is left out: status is "paid"');
});
