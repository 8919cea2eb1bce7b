import { judge } from './judge';

const DAY = '2026-03-01';
const SETTINGS = { tolerance: '0.1', floor: {} };

const figures = (net, more = {}) => ({
  day: DAY,
  currency: 'USD',
  gross: net,
  refunds: '0',
  chargebacks: '0',
  net,
  payment_count: '1',
  ...more,
});
const inEverySize = (one) => ['5m', '1h', '1d'].map((size) => ({ ...one, size }));
const evidence = (more) => ({ batch: [], realtime: [], balances: [], findingCount: 0, ...more });
const oneDay = (batch, realtime) =>
  evidence({
    batch: batch === null ? [] : [figures(batch)],
    realtime: realtime === null ? [] : inEverySize(figures(realtime)),
  });

test.each([
  ['1000.00', '1000', 'match'],
  ['1000.00', '1000.01', 'within_tolerance'],
  ['1000.00', '1001.00', 'within_tolerance'],
  ['1000.00', '999.00', 'within_tolerance'],
  ['1000.00', '1001.000000000000000000000001', 'mismatch'],
  ['1000.00', '998.99', 'mismatch'],
  ['-1000.00', '-1001.00', 'within_tolerance'],
  ['-1000.00', '-1001.01', 'mismatch'],
  ['-1000.00', '1000.00', 'mismatch'],
  ['0.00', '0.001', 'mismatch'],
  [null, '10', 'mismatch'],
  ['10', null, 'mismatch'],
  ['9007199254740993', '9007199254740992', 'within_tolerance'],
])('net revenue of %s in the source and %s in the ledger is %s', (batch, realtime, status) => {
  expect(judge(oneDay(batch, realtime), SETTINGS).status).toBe(status);
});

test.each([
  [{ floor: { USD: '5.00' } }, '105', 'within_tolerance'],
  [{ floor: { USD: '5.00' } }, '105.01', 'mismatch'],
  [{ floor: { EUR: '5.00' } }, '101', 'mismatch'],
  [{ tolerance: '2' }, '102', 'within_tolerance'],
  [{ tolerance: '0' }, '100.0001', 'mismatch'],
])('with %j, %s against 100 is %s', (settings, realtime, status) => {
  expect(judge(oneDay('100', realtime), { ...SETTINGS, ...settings }).status).toBe(status);
});

test.each([
  ['1.00', '1000.00', 'within_tolerance'],
  ['1.01', '1000.00', 'mismatch'],
  ['0.01', '0', 'mismatch'],
])('balances off by %s of %s are %s', (difference, batch, status) => {
  const balances = [{ currency: 'USD', difference, batch, days: null }];
  expect(judge(evidence({ balances, findingCount: 1 }), SETTINGS).status).toBe(status);
});

test.each(['5m', '1h', '1d'])('the %s windows alone can be beyond the tolerance', (size) => {
  const realtime = inEverySize(figures('100')).map((one) =>
    one.size === size ? { ...one, net: '97' } : one,
  );
  expect(judge(evidence({ batch: [figures('100')], realtime }), SETTINGS).breaches).toEqual([
    {
      scope: DAY,
      currency: 'USD',
      difference: '-3',
      batch: '100',
      percent: '3',
      days: { from: DAY, to: DAY },
    },
  ]);
});

test.each(['gross', 'refunds', 'chargebacks', 'payment_count'])(
  'a difference in %s alone is no match',
  (name) => {
    const realtime = inEverySize(figures('100', { [name]: '7' }));
    expect(judge(evidence({ batch: [figures('100')], realtime }), SETTINGS).status).toBe(
      'within_tolerance',
    );
  },
);

test('a finding is no match, though every figure agrees', () => {
  expect(judge({ ...oneDay('1', '1'), findingCount: 1 }, SETTINGS).status).toBe('within_tolerance');
});

test.each([{ day: '2026-03-02' }, { currency: 'EUR' }])(
  'a large figure of %j hides no small one',
  (other) => {
    const large = figures('1000000', other);
    const { batch, realtime } = oneDay('10', '11');
    const both = evidence({
      batch: [...batch, large],
      realtime: [...realtime, ...inEverySize(large)],
    });
    expect(judge(both, SETTINGS).breaches).toMatchObject([{ scope: DAY, currency: 'USD' }]);
  },
);
