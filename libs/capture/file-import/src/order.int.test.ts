import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { csv, HEADER, Sales } from './sales.fixture';

let sales;
beforeAll(async () => (sales = await Sales.open()));
afterAll(() => sales.pipeline.close());

const row = (id, amount) => `${id},a,${amount},2026-03-04 10:00`;
const amounts = async (source) => (await source.postings()).map((one) => one.split(' ')[2]);
const versioned = (amount, version) => `${HEADER},v\n${row(1, amount)},${version}`;

test.each([
  ['9', '10'],
  ['9007199254740992', '9007199254740993'],
  ['2026-03-04T10:00:00+02:00', '2026-03-04T09:00:00Z'],
  ['31/01/2026 10:00', '2 Feb 2026'],
  ['2026-03-04 10:00', '1772700000000'],
])('version %s never overwrites version %s', async (older, newer) => {
  const source = sales.source({ version: 'v' });
  await source.import('a.csv', versioned(10, older));
  expect(await source.import('b.csv', versioned(12, newer))).toMatchObject({ changed: 1 });
  const late = await source.import('c.csv', versioned(11, older));
  expect(late).toMatchObject({ unchanged: 1, older: 1 });
  expect(await amounts(source)).toEqual(['-12']);
});

test('of equal versions the later file wins, and a row with none displaces nothing', async () => {
  const source = sales.source({ version: 'v' });
  for (const amount of [10, 12, 10]) await source.import('a.csv', versioned(amount, 5));
  expect(await source.import('b.csv', versioned(99, ''))).toMatchObject({ held: 1 });
  expect(await amounts(source)).toEqual(['-12']);
  expect(await source.letters()).toEqual(['2 position_missing open']);
});

test('a repeat changes nothing, and undoes no correction unless it is asked to', async () => {
  const source = sales.source();
  const first = csv(row(1, 10), row(2, 20), row(1, 11), row(3, 'x'), 'broken');
  const counts = { rows: 5, new: 2, changed: 1, unchanged: 0, held: 2, entries: 4 };
  expect(await source.import('a.csv', first, { isDryRun: true })).toMatchObject(counts);
  expect([await source.entries(), await source.letters()]).toEqual([0, []]);
  expect(await source.import('a.csv', first)).toMatchObject(counts);
  await source.import('b.csv', csv(row(2, 25)));

  const repeat = await source.import('copy of a.csv', first);
  expect(repeat).toMatchObject({ new: 0, changed: 0, unchanged: 3, held: 2, entries: 0 });
  expect(await amounts(source)).toEqual(['-11', '-25']);
  expect(await source.letters()).toHaveLength(2);

  await source.import('a.csv', first, { again: true });
  expect(await amounts(source)).toEqual(['-11', '-20']);
  expect(await source.letters()).toHaveLength(2);
});

test("a folder's files apply in the order of their names, also after one is edited", async () => {
  const source = sales.source();
  const folder = join(sales.pipeline.dir, 'days');
  mkdirSync(join(folder, '.cache'), { recursive: true });
  const files = {
    'day10.csv': csv(row(1, 12)),
    'day9.CSV': csv(row(1, 10), row(2, 20)),
    'README.txt': 'Exports, by day',
    'logo.png': 'x',
    '.cache/old.csv': csv(row(7, 70)),
  };
  for (const [name, content] of Object.entries(files))
    sales.pipeline.write(`days/${name}`, content);
  expect(await source.importPaths([folder])).toMatchObject({
    files: 2,
    notes: [
      expect.stringContaining('logo.png'),
      expect.stringContaining('README.txt'),
      expect.stringMatching(/Key "1" .*day10.csv:2 wins over .*day9.CSV:2$/),
    ],
  });
  expect(await source.importPaths([folder])).toMatchObject({ unchanged: 3, entries: 0 });

  sales.pipeline.write('days/day9.CSV', csv(row(1, 10), row(2, 21)));
  await source.importPaths([folder]);
  expect(await amounts(source)).toEqual(['-12', '-21']);
});

test('the same file is read anew once its date format is corrected', async () => {
  const content = csv('1,a,5,03/04/2026 12:00');
  const source = sales.source({ date_format: 'DD/MM/YYYY' });
  await source.import('a.csv', content);
  sales.source({ date_format: 'MM/DD/YYYY' }, source.name);
  expect(await source.import('a.csv', content)).toMatchObject({ changed: 1 });
  expect(await source.postings()).toEqual(['1 a -5 2026-03-04 11:00']);
});

test('a folder that gains a file undoes no correction from elsewhere', async () => {
  const source = sales.source();
  const folder = join(sales.pipeline.dir, 'months');
  mkdirSync(folder);
  sales.pipeline.write('months/03.csv', csv(row(5, 100), row(7, 70)));
  await source.importPaths([folder]);
  expect(await source.import('fix.csv', csv(row(5, 200)))).toMatchObject({ changed: 1, notes: [] });
  sales.pipeline.write('months/02.csv', csv(row(6, 1), row(7, 71)));
  expect((await source.importPaths([folder])).notes).toEqual([
    expect.stringMatching(/Key "7" .*02.csv:3 wins over .*03.csv:3$/),
  ]);
  expect(await amounts(source)).toEqual(['-200', '-1', '-71']);
});

test('nor one that lies in the folder, and sorts before what it corrects', async () => {
  const source = sales.source();
  const folder = join(sales.pipeline.dir, 'spring');
  mkdirSync(folder);
  await source.import('spring/march.csv', csv(row(1, 100)));
  await source.import('spring/march-corrected.csv', csv(row(1, 200)));
  sales.pipeline.write('spring/april.csv', csv(row(2, 5)));
  await source.importPaths([folder]);
  expect(await amounts(source)).toEqual(['-200', '-5']);
});
