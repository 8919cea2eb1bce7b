import iconv from 'iconv-lite';
import { csv, HEADER, Sales } from './sales.fixture';
import { SAVED_WAYS } from './saved-ways.fixture';

let sales;
beforeAll(async () => (sales = await Sales.open()));
afterAll(() => sales.pipeline.close());

const TABLE = [
  HEADER.split(','),
  ['1', 'Zoë Œuvre', '1234.50', '2026-03-04 09:30:00'],
  ['2', 'Müller, Anna', '-1200', '2026-03-29 23:15:00'],
  ['3', 'c', '90071992547409931.005', '2026-04-03 00:00:00'],
];

test.each(Object.keys(SAVED_WAYS))('a file saved %s', async (way) => {
  const source = sales.source();
  expect(await source.import('sales', SAVED_WAYS[way](TABLE, '€'))).toMatchObject({ new: 3 });
  expect(await source.postings()).toEqual([
    '1 Zoë Œuvre -1234.5 2026-03-04 08:30',
    '2 Müller, Anna 1200 2026-03-29 21:15',
    '3 c -90071992547409931.005 2026-04-02 22:00',
  ]);
});

test.each([
  [csv('1,a,5,03/04/2026'), { date_format: 'DD/MM/YYYY' }, '1 a -5 2026-04-02 22:00'],
  [csv('1,a,5,260304'), { date_format: 'YYMMDD' }, '1 a -5 2026-03-03 23:00'],
  [csv('1,a,5,46085.5'), { date_format: 'excel' }, '1 a -5 2026-03-04 11:00'],
  [csv('1,a,"1,234",2026-03-04'), { decimal: ',' }, '1 a -1.234 2026-03-03 23:00'],
  [
    iconv.encode(csv('1,Иван,5,2026-03-04'), 'windows-1251'),
    { encoding: 'windows-1251' },
    '1 Иван -5 2026-03-03 23:00',
  ],
])('%s is refused, with its good neighbour, until %j is set', async (content, setting, posting) => {
  const source = sales.source();
  const paths = [csv('9,z,1,2026-01-01'), content].map((one, at) =>
    sales.pipeline.write(`${at}.csv`, one),
  );
  const [[name, value]] = Object.entries(setting);
  await expect(source.importPaths(paths)).rejects.toThrow(
    new RegExp(`1.csv[^]*${name}: "?${value}`),
  );
  expect(await source.entries()).toBe(0);

  await sales.source(setting, source.name).importPaths(paths.slice(1));
  expect(await source.postings()).toEqual([posting]);
});

test.each([
  ['id,client,amount,paid_at\n1,a,5,2026-03-04', /has no column customer\.\n.*"client"/],
  [`${HEADER},amount\n1,a,5,2026-03-04,6`, /columns 3 and 5 are both named amount/],
  [`id,amount,paid_at\n1,5,2026-03-04\n${csv('2,a,5,2026-03-04')}`, /on lines 1 and 3/],
  ['1,a,5,2026-03-04', /no header with the mapped columns/],
  ['{"data": [{"id": 1}]}', /No row of .* has id, customer/],
  ['[{"id": 1},\n{"id": 2, "amo', /:2: the JSON that starts here is never closed/],
])('%j is refused as a whole', async (content, message) => {
  await expect(sales.source().import('bad', content)).rejects.toThrow(message);
});

test('a bare 12.500 is open in a currency that has no fractions', async () => {
  const source = sales.source({ currency: { value: 'CLP' } });
  await expect(source.import('a.csv', csv('1,a,12.500,2026-03-04'))).rejects.toThrow('or 12500');
});

test('a copy in UTF-8 is not read in the code page of its source', async () => {
  const source = sales.source({ encoding: 'windows-1250' });
  const content = csv('1,Michał,5,2026-03-04');
  const first = await source.import('a.csv', iconv.encode(content, 'windows-1250'));
  expect(first).toMatchObject({ new: 1, notes: [] });
  expect(await source.import('b.csv', content)).toMatchObject({
    unchanged: 1,
    notes: [expect.stringContaining('not read as windows-1250')],
  });
});

test.each([
  ['Created date (UTC)', '2026-03-31 23:30', '2026-03-31 23:30'],
  ['created_utc', '2026-03-31 23:30+02:00', '2026-03-31 21:30'],
  ['CreatedUtc', '2026-03-31 23:30', '2026-03-31 23:30'],
  ['created_utc', '2026-03-31', '2026-03-30 22:00'],
  ['Time (UTC+2)', '2026-03-31 23:30', '2026-03-31 21:30'],
  ['OUTCOME_AT', '2026-03-31 23:30', '2026-03-31 21:30'],
])('under the header %s, %s is %s in UTC', async (name, time, utc) => {
  const source = sales.source({ occurred_at: name });
  await source.import('a.csv', csv(`1,a,5,${time}`).replace('paid_at', name));
  expect(await source.postings()).toEqual([`1 a -5 ${utc}`]);
});

test('a customer that is an id where an object is mapped is held, and is no guest', async () => {
  const source = sales.source({ customer: { column: 'buyer.id', default: 'guest' } });
  const rows = ['"cus_1"', '7', 'null', 'false', '{}'].map(
    (buyer, id) => `{"id": ${id}, "buyer": ${buyer}, "amount": 5, "paid_at": "2026-03-04"}`,
  );
  expect(await source.import('a.json', rows.join('\n'))).toMatchObject({ new: 3, held: 2 });
  expect(await source.letters()).toEqual([1, 2].map((line) => `${line} value_unreadable open`));
});

test('nested fields, exact ids and counts of seconds', async () => {
  const source = sales.source({
    customer: { column: 'buyer.id', default: 'guest' },
    amount: { column: 'lines.0.total.cents', unit: 'minor' },
    when: { status: 'paid', voided: null },
  });
  const row = (id, more) =>
    `{"id": ${id}, "lines": [{"total.cents": 1.05e3}], "paid_at": 1772616600, ${more}}`;
  const rows = [
    row('9007199254740993', '"Buyer": {"id": 7}, "status": "Paid"'),
    row('9007199254740992', '"buyer": null, "status": "paid"'),
    row('3', '"status": "paid", "voided": {"by": "x"}'),
  ];
  const summary = await source.import('a.json', rows.join('\n').replaceAll('{"id', '{\n  "id'));
  expect(summary).toMatchObject({ new: 3, left_out: 1 });
  expect(await source.postings()).toEqual([
    '9007199254740992 guest -10.5 2026-03-04 09:30',
    '9007199254740993 7 -10.5 2026-03-04 09:30',
  ]);
});

test('ids that passed through a data frame or a Mac are the same ids', async () => {
  const source = sales.source();
  await source.import('a.csv', csv('1,17850,5,2026-03-04', '2,Zoë,5.50,2026-03-04'));
  const resaved = csv('1.0,17850.0,5.0,4 Mar 2026', `2.0,${'Zoë'.normalize('NFD')},5.5,2026/3/4`);
  expect(await source.import('b.csv', resaved)).toMatchObject({ unchanged: 2, entries: 0 });
});

test('a parent comes from a file too, and writes its time in its own way', async () => {
  const source = sales.source({
    parents: { order: { table: 'orders', via: 'order_id' } },
    customer: 'order.buyer',
    occurred_at: 'order.placed',
  });
  expect(await source.import('a.csv', 'id,order_id,amount\n1,70,5')).toMatchObject({ new: 1 });
  await source.import('b.csv', 'id;buyer;placed\n70;ann;25.03.2026 10:00', { as: 'orders' });
  expect(await source.postings()).toEqual(['1 ann -5 2026-03-25 09:00']);
});
