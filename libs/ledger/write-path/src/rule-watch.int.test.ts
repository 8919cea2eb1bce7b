import { restateEnrichment } from '@trueup/enrichment';
import { replayLetters, restate } from '@trueup/reprocessing';
import { hintedItems, itemEvent, ledgerLines, TestPipeline, writeEvents } from '@trueup/testing';

const NOON = Date.parse('2026-03-01T12:00:00Z');
const HOUR = 3_600_000;
const ATTRIBUTES = { merchant: 'shop', provider: 'psp', channel: 'channel', payment: 'payment' };
const USUAL = { amount: '5.00', shop: 's', psp: 'Stripe', channel: 'web', payment: null };

/** For each rule that can hold: its terms, a row that breaks it, and the reason that it holds for. */
const CASES = {
  required_fields: [{}, { amount: null }, 'amount_missing'],
  attribute_missing: [{ required: ['channel'] }, { channel: '' }],
  currency_unknown: [{}, { currency: ' usdt ' }],
  currency_unsupported: [{ supported: ['usd', 'JPY'] }, { currency: 'EUR' }],
  payment_negative: [{}, { kind: 'payment', amount: '-5.00' }],
  amount_out_of_range: [{ max: 100, by_currency: { JPY: { max: 9000 } } }, { amount: '-100.01' }],
  provider_unknown: [{ known: ['stripe'] }, { psp: 'other' }],
  merchant_missing: [{}, { shop: null }],
};
const NAMES = Object.keys(CASES);

let pipeline;

beforeEach(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  pipeline.env.TRUEUP_SOURCE_URL = '';
});
afterEach(() => pipeline.close());

const configure = (rules) =>
  pipeline.configure(hintedItems({ attributes: ATTRIBUTES }, { rules }).config);
const allAt = (action) =>
  configure(Object.fromEntries(NAMES.map((name) => [name, { ...CASES[name][0], action }])));
const row = (id, values, op = 'c', source = {}) =>
  itemEvent(op, { ...USUAL, id, ...values }, source);
const write = (...events) => writeEvents(pipeline.context(), events);
const held = () =>
  ledgerLines(
    pipeline,
    'SELECT source_key, held_for FROM source_rows WHERE held_for IS NOT NULL ORDER BY 1',
  );
const warned = ({ warnings }) =>
  Object.fromEntries(warnings.map(({ rule, count }) => [rule, count]));

test('each rule holds its row, then warns of it, then is silent', async () => {
  const ordinary = [
    row('a', { amount: '100.00' }),
    row('b', { amount: '9000.00', currency: 'jpy', psp: null }),
  ];
  const breaking = (suffix) => NAMES.map((name) => row(name + suffix, CASES[name][1]));
  allAt('hold');
  expect(warned(await write(...ordinary, ...breaking('')))).toEqual({});
  expect(await held()).toEqual(NAMES.map((name) => `${name} ${CASES[name][2] ?? name}`).sort());

  allAt('warn');
  await expect(write()).rejects.toThrow('trueup restate');
  await restate(pipeline.context(), 'dee', restateEnrichment);
  expect(await held()).toEqual([]);
  expect(await pipeline.balances()).toEqual({
    'ann USD': '19.99',
    'ann JPY': '9000',
    'ann EUR': '5',
    'ann USDT': '5',
  });
  const again = breaking(' 2');
  // What is no currency is no supported one either.
  const once = { ...Object.fromEntries(NAMES.map((name) => [name, 1])), currency_unsupported: 2 };
  expect(warned(await write(...again))).toEqual(once);
  expect(warned(await write(...again))).toEqual({});

  allAt('off');
  expect(warned(await write(...breaking(' 3')))).toEqual({});
  expect(await held()).toEqual([]);
  const { rules } = JSON.parse(await pipeline.trueup('rules', '--json'));
  expect(rules.filter(({ rule }) => NAMES.includes(rule))).toMatchObject(
    NAMES.map((rule) => ({ rule, action: 'off', held: 0, warnings: once[rule] * 2 })),
  );
});

test('clock drift concerns streamed inserts only, and a replay accepts what it held', async () => {
  const committed = (hours) => ({ ts_ms: NOON + hours * HOUR });
  const events = (prefix) => [
    row(`${prefix} on time`, {}, 'c', committed(24)),
    row(`${prefix} late`, {}, 'c', committed(24.01)),
    row(`${prefix} early`, {}, 'c', committed(-25)),
    row(`${prefix} snapshot`, {}, 'r', committed(999)),
    row(`${prefix} update`, {}, 'u', committed(999)),
  ];
  configure({});
  expect(warned(await write(...events('a')))).toEqual({ clock_drift: 2 });
  configure({ clock_drift: 'hold' });
  await write(...events('b'));
  expect(await held()).toEqual(['b early clock_drift', 'b late clock_drift']);
  expect(await replayLetters(pipeline.context(), {}, 'dee')).toMatchObject({ stillHeld: 0 });
  expect(await pipeline.balances()).toEqual({ 'ann USD': '50' });
});

test.each([
  ['the attribute', { attributes: { payment: 'payment' } }],
  ['a parent', { parents: { paid: { table: 'public.items', via: 'payment' } } }],
])(
  'refunds that name their payment by %s are posted, and reported if they fit none',
  async (_, link) => {
    pipeline.configure(hintedItems(link).config);
    const refund = (id, payment, amount) => row(id, { kind: 'refund', payment, amount });
    await write(
      refund('r1', 'p1', '2.00'),
      refund('r2', 'p1', '-3.00'),
      refund('r3', 'lost', '1.00'),
    );
    await write(row('p1', { kind: 'payment' }), row('p2', { kind: 'payment' }));
    await write(refund('r4', 'p2', '2.00'), refund('r5', 'p2', '3.01'));
    expect(await pipeline.balances()).toEqual({ 'ann USD': '1.01' });
    expect(JSON.parse(await pipeline.trueup('rules', '--json')).refunds).toMatchObject([
      { rule: 'refund_excessive', source_key: 'r4', paid: '5.00', refunded: '5.01' },
      { rule: 'refund_excessive', source_key: 'r5' },
      { rule: 'refund_orphaned', source_key: 'r3', payment_key: 'lost' },
    ]);
  },
);
