import { hintedItems, ItemEvents, TestPipeline } from '@trueup/testing';
import { serveApi } from './served-api.fixture';

const ODD_IDS = ['a/b', '..', '50%_off', 'x y+z&id=1#', '<img src=x onerror=alert(1)>', '顧客🙂'];

let pipeline, events, api, dump;

beforeAll(async () => {
  pipeline = await TestPipeline.create(
    hintedItems({}, { timezone: 'America/New_York', rules: { currency_unknown: 'off' } }),
  );
  events = new ItemEvents(pipeline);
  dump = await events.apply(
    { id: 1, amount: '100.10', at: '2025-11-15T12:00:00Z' },
    { id: 2, amount: '30.00', at: '2026-01-31T23:59:59.999999Z', kind: 'payment' },
    { id: 3, amount: '500', at: '2026-02-01T00:00:00Z', currency: 'JPY' },
    { id: 4, amount: '7.00', at: '2026-03-02T03:00:00Z' },
    { id: 5, amount: '9007199254740993.01', at: '2026-03-02T03:00:00Z' },
    { id: 6, amount: '1.00', at: '2026-03-05T12:00:00Z' },
    ...ODD_IDS.map((customer, index) => ({ id: 100 + index, amount: `${index}.50`, customer })),
  );
  await events.apply(
    { id: 4, amount: '8.00', at: '2026-03-02T03:00:00Z' },
    { id: 6, amount: null },
  );
  api = await serveApi(pipeline.context());
});
afterAll(async () => {
  await api.close();
  await pipeline.close();
});

async function allPages(path, member, query) {
  const rows = [];
  for (let after; ;) {
    const { json } = await api.get(path, { ...query, ...(after && { after }) });
    rows.push(...json[member]);
    if (!(after = json.next)) return rows;
  }
}

const line = (entry) =>
  `${entry.source_key}: ${entry.amount} -> ${entry.running_balance} ${entry.currency}`;

const STATEMENT = [
  '6: -1.00 -> 9007199254741071.11 USD',
  '6: 1.00 -> 9007199254741072.11 USD',
  '5: 9007199254740993.01 -> 9007199254741071.11 USD',
  '4: 8.00 -> 78.10 USD',
  '4: -7.00 -> 70.10 USD',
  '4: 7.00 -> 77.10 USD',
  '3: 500 -> 500 JPY',
  '2: -30.00 -> 70.10 USD',
  '1: 100.10 -> 100.10 USD',
];

describe('a statement', () => {
  test.each(['1', '2', '4', '50'])('is the same in pages of %s', async (limit) => {
    const entries = await allPages('/customer/statement', 'entries', { id: 'ann', limit });

    expect(entries.map(line)).toEqual(STATEMENT);
    const indexOf = (id) => entries.findIndex(({ entry_id }) => entry_id === id);
    expect(entries.map((one) => indexOf(one.reverses))).toEqual([1, -1, -1, -1, 5, -1, -1, -1, -1]);
    expect(entries.map((one) => indexOf(one.reversed_by))).toEqual([
      -1, 0, -1, -1, -1, 4, -1, -1, -1,
    ]);
    expect(entries.at(-1).origin).toMatchObject({ kind: 'file', file: dump, line: '1' });
  });

  test.each([
    [{ at: '2026-03-01' }, STATEMENT.slice(2)],
    [{ at: '2026-01-31T23:59:59.999999Z' }, STATEMENT.slice(7)],
    [{ at: '2020-01-01' }, []],
    [{ currency: 'jpy' }, [STATEMENT[6]]],
  ])('is narrowed by %j', async (query, expected) => {
    const entries = await allPages('/customer/statement', 'entries', {
      id: 'ann',
      limit: '3',
      ...query,
    });
    expect(entries.map(line)).toEqual(expected);
  });

  test('still adds up when a backdated entry arrives between its pages', async () => {
    const bob = (id, amount, day) => ({ id, amount, at: `${day}T12:00:00Z`, customer: 'bob' });
    await events.apply(bob(20, '10', '2026-01-01'), bob(21, '5', '2026-03-01'));
    const first = await api.get('/customer/statement', { id: 'bob', limit: '1' });
    await events.apply(bob(22, '1000', '2026-02-01'));

    const second = await api.get('/customer/statement', { id: 'bob', after: first.json.next });

    expect([...first.json.entries, ...second.json.entries].map(line)).toEqual([
      '21: 5 -> 15 USD',
      '20: 10 -> 10 USD',
    ]);
  });
});

describe('balances', () => {
  test.each(['2025-01-01T00:00:00Z', '2026-02-01T00:00:00Z', '2026-03-03T00:00:00+05:30'])(
    'as of %s are the sums of history until then',
    async (at) => {
      const balances = await allPages('/balances', 'balances', { at, limit: '2' });

      const { rows } = await pipeline.ledger.query(
        `SELECT customer_id, currency, sum(amount * (occurred_at <= $1)::int) AS balance
         FROM transaction_history GROUP BY 1, 2`,
        [at],
      );
      expect(balances).toHaveLength(rows.length);
      expect(balances).toEqual(expect.arrayContaining(rows.map(expect.objectContaining)));
    },
  );

  test.each([
    ['AN', ['ann', 'ann']],
    ['%', ['50%_off']],
    ['_', ['50%_off']],
    ['\\', []],
    ['a\0', []],
  ])('are found by %j as plain text', async (search, expected) => {
    const { json } = await api.get('/balances', { search });
    expect(json.balances.map(({ customer_id }) => customer_id)).toEqual(expected);
  });

  test('over time go by business day', async () => {
    const { json } = await api.get('/customer/history', { id: 'ann', currency: 'USD' });
    expect(json.points.map(({ day, balance }) => `${day} ${balance}`)).toEqual([
      '2025-11-15 100.10',
      '2026-01-31 70.10',
      '2026-03-01 9007199254741071.11',
      '2026-03-05 9007199254741071.11',
    ]);
  });
});

test.each(ODD_IDS)('a customer may be called %s', async (id) => {
  const { json } = await api.get('/customer', { id });
  expect(json.balances).toMatchObject([{ customer_id: id, balance: `${ODD_IDS.indexOf(id)}.50` }]);
});

test.each(['nobody', '', 'ann\0'])('the customer %j is not found', async (id) => {
  for (const path of ['/customer', '/customer/history', '/customer/statement'])
    expect((await api.get(path, { id })).status).toBe(404);
});

test('a currency that is not an ISO code can be paged through, and asked for', async () => {
  const coins = ['usdc', 'usdc', 'usdt'];
  await events.apply(
    ...coins.map((currency, index) => ({ id: 200 + index, amount: '1', currency, customer: 'cy' })),
  );
  const balances = await allPages('/balances', 'balances', { customer: 'cy', limit: '1' });
  expect(balances.map(({ currency }) => currency)).toEqual(['USDC', 'USDT']);
  const query = { id: 'cy', currency: 'usdc', limit: '1' };
  const entries = await allPages('/customer/statement', 'entries', query);
  expect(entries.map(line)).toEqual(['201: 1 -> 2 USDC', '200: 1 -> 1 USDC']);
});
