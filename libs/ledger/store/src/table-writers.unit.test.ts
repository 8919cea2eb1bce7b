import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '@trueup/process';
import { COMPUTED, createdTables, writtenNames } from './table-writers.fixture';

const NOT_PRODUCT = /\.(test|fixture)\.ts$|^libs\/tooling\/testing\/|\/(e2e|dist|node_modules)\//;
const WRITERS_OF_THE_SOURCE = /^libs\/(capture\/(connector|source-postgres)|tooling\/demo)\//;

const filesIn = (folder) =>
  readdirSync(packageFile(folder), { recursive: true, encoding: 'utf8' })
    .map((path) => join(folder, path))
    .sort();
const read = (path) => readFileSync(packageFile(path), 'utf8');

const tables = createdTables(filesIn('migrations').map(read));
const sources = ['apps', 'libs']
  .flatMap(filesIn)
  .filter((path) => path.endsWith('.ts') && !NOT_PRODUCT.test(path))
  .map((path) => ({ path, names: writtenNames(read(path)) }));

const filesWriting = (name, files = sources) =>
  files.filter(({ names }) => names.includes(name)).map(({ path }) => path);
const librariesWriting = (table, files?) => [
  ...new Set(filesWriting(table, files).map((path) => path.split('/src/')[0])),
];

// A table with no writer fails too: that shows a way of writing which this test does not see.
test.each(tables)('exactly one library writes %s', (table) => {
  expect(librariesWriting(table)).toHaveLength(1);
});

test('only the functions in WRITING_CALLS write a ledger table whose name they are given', () => {
  expect(filesWriting(COMPUTED).filter((path) => !WRITERS_OF_THE_SOURCE.test(path))).toEqual([
    'libs/ledger/followers/src/customer-totals.ts',
    'libs/platform/postgres/src/bulk.ts',
  ]);
});

test.each([
  'tx.query(`INSERT INTO dead_letters (reason) VALUES ($1)`)',
  'tx.query(`WITH closed AS (UPDATE\n dead_letters letter SET resolved_at = now()) SELECT`)',
  "tx.query('DELETE FROM ONLY public.dead_letters')",
  'tx.query(`TRUNCATE TABLE "dead_letters"`)',
  "copyFrom('COPY dead_letters FROM STDIN')",
  "copyRows(\n  this.tx,\n  'dead_letters', COLUMNS, rows)",
  "customerTotals('dead_letters', { figures })",
])('a second writer is found in %j', (source) => {
  const second = { path: 'libs/outputs/api/src/new.ts', names: writtenNames(source) };
  expect(librariesWriting('dead_letters', [...sources, second])).toEqual([
    'libs/ledger/dead-letters',
    'libs/outputs/api',
  ]);
});

test.each([
  ['copyRows(tx, table, COLUMNS, rows)', [COMPUTED]],
  ['tx.query(`UPDATE ${table} SET a = 1`)', [COMPUTED]],
  ['tx.query(`SELECT FROM dead_letters FOR UPDATE ${wait}`)', []],
  ['// UPDATE dead_letters would be wrong here.', []],
])('%j writes %j', (source, names) => {
  expect(writtenNames(source)).toEqual(names);
});
