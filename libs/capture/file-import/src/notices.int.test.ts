import { csv, HEADER, Sales } from './sales.fixture';

let sales;
beforeAll(async () => (sales = await Sales.open()));
afterAll(() => sales.pipeline.close());

const row = (id, amount, customer = 'a') => `${id},${customer},${amount},2026-03-04`;
const MINOR = { amount: { column: 'amount', unit: 'minor' } };
const withColumn = (name, ...rows) => [`${HEADER},${name}`, ...rows].join('\n');

test.each([
  [
    csv(row(1, 19.99), row(2, '€250.00'), row(3, '500.0')),
    MINOR,
    1,
    [/:2: amount "19.99" has a fraction, but/],
  ],
  [csv(row(1, '¥500')), { ...MINOR, currency: { value: 'JPY' } }, 0, []],
  [csv(row(1, '1.200')).replaceAll(',', ';'), { currency: { value: 'KWD' } }, 0, [/read as 1.200/]],
  [csv(row(1, 9), row(1, 5), row(2, 7), row(2, '7.00')), {}, 0, [/"1" .*:3 wins over .*:2$/]],
  [withColumn('v', `${row(1, 9)},2`, `${row(1, 5)},1`), { version: 'v' }, 0, []],
  [withColumn('Amount', `${row(1, 9)},99`), {}, 0, [/3, "amount", is read, and not column 5/]],
  [
    withColumn('state', `${row(1, 9)},paid`),
    { when: { state: 'payd' } },
    0,
    [/state is "paid", and it takes "payd"/],
  ],
  [csv(row('1.23457e+15', 1), row(2, 1, '1e+05')), {}, 2, []],
  [csv(row('#N/A', 1), row(2, 1, '#REF!'), row('#1001', '-  €')), {}, 2, []],
])('%j under %j holds %i, and tells %s', async (content, settings, held, notes) => {
  expect(await sales.source(settings).import('a.csv', content)).toMatchObject({
    held,
    notes: notes.map((note) => expect.stringMatching(note)),
  });
});

test('many notices of a kind are counted', async () => {
  const rows = Array.from({ length: 14 }, (_, amount) => row(1, amount));
  const { notes } = await sales.source().import('a.csv', csv(...rows));
  expect(notes.slice(10)).toEqual(['And 3 more about keys that come twice']);
});
