import { replayLetters } from '@trueup/reprocessing';
import { csv, HEADER, Sales } from './sales.fixture';

let sales;
beforeAll(async () => (sales = await Sales.open()));
afterAll(() => sales.pipeline.close());

const GOOD = ['1,a,1.50,13/03/2026', '2,a,2.50,14/03/2026'];
const BAD = [
  ['3,a,1,234,14/03/2026', 'message_unreadable'],
  ['4,a,"12,5",14/03/2026', 'amount_invalid'],
  ['5,a,$5,14/03/2026', 'amount_invalid'],
  ['6,a,5,03/15/2026', 'time_invalid'],
  [',a,5,14/03/2026', 'key_unusable'],
  ['1.23457E+15,a,5,14/03/2026', 'key_unusable'],
  ['7,a\0b,5,14/03/2026', 'value_unreadable'],
  ['8,NULL,5,14/03/2026', 'customer_missing'],
];

test('bad rows are held with their lines, stay so on a replay, and close once corrected', async () => {
  const source = sales.source();
  const summary = await source.import('a.csv', csv(...GOOD, ...BAD.map(([line]) => line)));
  expect(summary).toMatchObject({ new: 2, held: BAD.length });
  expect(summary.held_rows[0]).toMatchObject({ file: expect.stringMatching(/a.csv$/), line: 4 });
  const letters = (...open) =>
    BAD.map(([, reason], at) => `${at + 4} ${reason} ${open.includes(at) ? 'open' : 'superseded'}`);

  const replayed = await replayLetters(sales.pipeline.context(), { source: source.name }, 'me');
  expect(replayed).toEqual({ letters: BAD.length, stillHeld: BAD.length, entries: 0 });
  expect(await source.letters()).toEqual(letters(...BAD.keys()));

  const corrected = [3, 4, 5, 6, 7, 8].map((id) => `${id},a,5,14/03/2026`);
  await source.import('corrections.csv', csv(...corrected));
  expect(await source.letters()).toEqual(letters(4, 5));
  // Another day's export under the same name says nothing of those two lines.
  await source.import('a.csv', csv('20,a,5,15/03/2026'));
  expect(await source.letters()).toEqual(letters(4, 5));
  await source.import('a.csv', csv(...GOOD, '9,a,5,14/03/2026'));
  expect(await source.letters()).toEqual(letters());
});

const object = (id) => `{"id": ${id}, "customer": "a]}\\"", "amount": 1, "paid_at": "2026-03-04"}`;
const BAD_JSON = ['{"id": 2, "amount": NaN}', '7', `{"id": ${'['.repeat(200)}${']'.repeat(200)}}`];

test.each([
  ['NDJSON', ['', object(1), ...BAD_JSON, '{"id": 3, "cust', object(4)].join('\n')],
  ['an array', `[\n${[object(1), ...BAD_JSON, '{"id": 3,, }', object(4)].join(',\n')}\n]`],
])('broken JSON in %s costs no other row', async (_, content) => {
  const source = sales.source();
  expect(await source.import('a.json', content)).toMatchObject({ new: 2, held: 4 });
  expect(await source.letters()).toEqual([3, 4, 5, 6].map((at) => `${at} message_unreadable open`));
});

test('a held row keeps no unmapped column', async () => {
  const source = sales.source();
  await source.import('a.csv', `${HEADER},note\n1,a,x,2026-03-04,secret\n,a,5,2026-03-04,secret`);
  const { rows } = await sales.pipeline.ledger.query(
    "SELECT convert_from(message_value, 'UTF8') AS kept FROM dead_letters WHERE source_table = $1",
    [source.name],
  );
  const columns = rows.map(({ kept }) => Object.keys(JSON.parse(kept)).join());
  expect(columns).toEqual([HEADER, HEADER]);
});

test("a stray line's first cell is its key only if it looks like one", async () => {
  const source = sales.source();
  await source.import('a.csv', csv('ann@example.com,x', '4111111111111111,x', 'py_17,x'));
  const { rows } = await sales.pipeline.ledger.query(
    'SELECT source_key FROM dead_letters WHERE source_table = $1 ORDER BY origin_offset',
    [source.name],
  );
  expect(rows.map(({ source_key }) => source_key)).toEqual([null, null, 'py_17']);
});

test('a file that is mostly bad stops at the limit of open letters', async () => {
  const source = sales.source();
  const rows = Array.from({ length: 1_001 }, (_, id) => `${id},,5,2026-03-04`);
  await expect(source.import('a.csv', csv(...rows))).rejects.toThrow(/a.csv:2: .*\nMost rows/);
  expect(await source.letters()).toEqual([]);
});
