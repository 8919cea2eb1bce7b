import { itemEvent, ITEMS_MAPPING, TestPipeline, writeEvents } from '@trueup/testing';
import { updateWindows } from '@trueup/windows';
import { findReport } from './registry';
import { runReport } from './run-report';

const attributes = { merchant: 'shop', status: 'state', decline_reason: 'why' };
const items = { ...ITEMS_MAPPING, decimals: 'string', when: { state: ['paid'] }, attributes };
const CONFIG = {
  sources: {
    'public.items': items,
    'public.fees': { ...items, type: 'CHARGE', attributes: { status: 'state' } },
  },
  rules: { payment_negative: 'off', currency_unknown: 'off' },
};
const DAY = { from: '2026-03-01', to: '2026-03-01' };

let pipeline, context;

const payment = (row) =>
  itemEvent('c', { kind: 'payment', shop: 'north', state: 'paid', why: null, ...row });
const read = (name, parameters = {}) => runReport(context, findReport(name), parameters);

function reconfigure(changes = {}) {
  pipeline.configure({ ...CONFIG, ...changes });
  context = pipeline.context();
}

beforeAll(async () => {
  pipeline = await TestPipeline.create({ config: CONFIG });
  context = pipeline.context();
  await writeEvents(context, [
    payment({ id: 1, amount: '100' }),
    payment({ id: 2, amount: '-30' }),
    payment({ id: 3, amount: '5', state: 'failed', why: 'expired', at: null }),
    payment({ id: 4, amount: '7', currency: 'usdc', at: '2026-04-01T12:00:00Z' }),
  ]);
  await updateWindows(context.ledger, 0);
});
afterEach(() => reconfigure());
afterAll(() => pipeline.close());

test('rows with no time count in all time, and are warned of on any days', async () => {
  expect(await read('declines')).toMatchObject({ total: { count: 1 }, warnings: [] });
  expect(await read('declines', DAY)).toMatchObject({
    total: { count: 0 },
    warnings: [expect.stringContaining('1 decline with no time')],
  });
  expect((await read('daily-recon', DAY)).warnings).toContainEqual(
    expect.stringContaining('1 row with no time'),
  );
});

test("a merchant's day names the sources that know no merchant", async () => {
  expect((await read('daily-recon', { ...DAY, merchant: 'north' })).warnings).toContainEqual(
    'Left out, for want of attributes: public.fees.',
  );
});

test("a negative payment lowers a merchant's captures, as it does everyone's", async () => {
  for (const filter of [{}, { merchant: 'north' }]) {
    const { rows } = await read('refund-rate', { ...DAY, ...filter });
    expect(rows).toMatchObject([{ captured: '70.00' }]);
  }
});

test("a currency of the ledger's own can be asked for", async () => {
  const { rows } = await read('revenue', { currency: 'usdc' });
  expect(rows).toMatchObject([{ currency: 'USDC', payment_count: 1 }]);
});

test.each([
  ['revenue', { timezone: 'Asia/Kolkata' }],
  [
    'latency',
    {
      sources: {
        ...CONFIG.sources,
        'public.items': { ...items, attributes: { authorized_at: 'asked', completed_at: 'at' } },
      },
    },
  ],
])('%s is refused under a mapping that the rows do not follow yet', async (name, changes) => {
  reconfigure(changes);
  await expect(read(name)).rejects.toThrow('trueup restate');
});

test('a table that the ledger has never read is warned of', async () => {
  const kind = { column: 'action', values: { seen: 'VIEW', bought: 'ORDER' } };
  const visits = { key: ['id'], customer: 'customer', occurred_at: 'at', kind };
  reconfigure({ activity: { 'public.visits': visits } });
  expect((await read('funnel')).warnings).toEqual([expect.stringContaining('public.visits')]);
});

test('figures from the windows say so while the aggregator is behind', async () => {
  await pipeline.ledger.query(
    "ALTER TABLE transaction_history ALTER recorded_at SET DEFAULT now() - interval '1 hour'",
  );
  await writeEvents(context, [payment({ id: 5, amount: '1' })]);
  const warnings = async () => [
    ...(await read('revenue', DAY)).warnings,
    ...(await read('refund-rate', DAY)).warnings,
  ];
  expect(await warnings()).toEqual(Array(2).fill(expect.stringContaining('1 entry behind')));
  await updateWindows(context.ledger, 0);
  expect(await warnings()).toEqual([]);
});
