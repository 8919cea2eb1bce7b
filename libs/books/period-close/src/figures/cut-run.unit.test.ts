import { cutRun } from './cut-run';

const MARCH = { from: '2025-03-01', to: '2025-03-31' };
const same = (amount) => ({ realtime: amount, batch: amount });
const total = (day, currency, realtime, batch = realtime) => ({
  day,
  currency,
  realtime,
  batch,
  gross: { realtime, batch },
  refunds: same('0'),
  chargebacks: same('0'),
  payment_count: same('1'),
});
const finding = (...days) => ({
  realtime: null,
  batch: null,
  effects: days.map((day) => ({ day, currency: 'USD', net: '0', balance: '5' })),
});
const heldAt = (occurred_at) => ({ ...finding(), batch: { occurred_at } });
const breach = (scope, currency = 'USD') => ({ scope, currency });
const cut = ({ findings = [], ...run }) =>
  cutRun(
    {
      status: 'mismatch',
      from: null,
      to: null,
      totals: [],
      breaches: [],
      findings,
      finding_count: findings.length,
      ...run,
    },
    MARCH,
    'America/New_York',
  );

test.each([
  ['a breach on another day', [finding('2025-04-01')], [breach('2025-04-01')], 'match', 0],
  ['a breach on the last day', [finding('2025-03-31')], [breach('2025-03-31')], 'mismatch', 1],
  ['a small finding', [finding('2025-03-01')], [breach('2025-04-01')], 'within_tolerance', 1],
  ['a row moved into the days', [finding('2025-02-28', '2025-03-01')], [], 'within_tolerance', 1],
  ['balances off by another day', [finding('2025-04-01')], [breach('balances')], 'match', 0],
  ['balances off by these days', [finding('2025-03-09')], [breach('balances')], 'mismatch', 1],
  [
    'balances off in another currency',
    [finding('2025-03-09')],
    [breach('balances', 'EUR')],
    'within_tolerance',
    1,
  ],
  ['an altered balance, which has no day', [finding(null)], [breach('balances')], 'mismatch', 1],
  ['a held row of the last evening', [heldAt('2025-04-01T03:59:59Z')], [], 'within_tolerance', 1],
  ['a held row of the next morning', [heldAt('2025-04-01T04:00:00Z')], [], 'match', 0],
  ['a held row with no usable date', [heldAt('infinity')], [], 'within_tolerance', 1],
])('a run over all days with %s', (_, findings, breaches, status, count) => {
  expect(cut({ findings, breaches })).toMatchObject({ run: { status }, finding_count: count });
});

test('findings that a wider run did not keep are never taken for none', () => {
  const capped = { findings: [finding('2025-02-01')], finding_count: 5_000 };
  expect(cut(capped)).toMatchObject({
    run: { status: 'within_tolerance', earlier_finding_count: 1 },
    is_finding_count_exact: false,
  });
  expect(cut({ ...capped, ...MARCH })).toMatchObject({
    finding_count: 5_000,
    is_finding_count_exact: true,
  });
});

test('totals are cut to the days, and added exactly within each currency', () => {
  const { currency_totals } = cut({
    totals: [
      total('2025-02-28', 'USD', '1000'),
      total('2025-03-01', 'USD', '9007199254740993.10'),
      total('2025-03-01', 'JPY', '500'),
      total('2025-03-31', 'USD', '0.20', '0.205'),
    ],
  });
  expect(currency_totals).toMatchObject([
    { currency: 'JPY', realtime: '500', difference: '0' },
    {
      currency: 'USD',
      realtime: '9007199254740993.30',
      batch: '9007199254740993.305',
      difference: '-0.005',
      payment_count: same('2'),
    },
  ]);
});
