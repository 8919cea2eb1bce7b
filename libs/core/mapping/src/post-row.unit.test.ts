import { postRow } from './post-row';

const MEANING = {
  key: ['id'],
  type: { value: 'CHARGE' },
  customer: { column: 'who' },
  amount: { column: 'amount', unit: 'major' },
  currency: { column: 'currency' },
  occurredAt: { column: 'at' },
  when: {},
  timezone: 'Asia/Tokyo',
};
const FIELDS = { id: '1', who: 'ann', amount: '10.50', currency: 'USD', at: '2026-03-01T09:00:00' };
const UNREADABLE = { reason: 'value_unreadable', detail: 'It could not be decoded.' };
const BY_KIND = { type: { column: 'kind', values: { back: 'REFUND' } } };
const MINOR = { amount: { column: 'amount', unit: 'minor' } };

const post = (fields, meaning = {}) =>
  postRow({ ...MEANING, ...meaning }, { ...FIELDS, ...fields });

test.each([
  ['CHARGE', '-5.0', '-5.0'],
  ['PRORATION', '5', '5'],
  ['ADJUSTMENT', '-0.001', '-0.001'],
  ['PAYMENT', '5.00', '-5.00'],
  ['PAYMENT', '-0.00', '0.00'],
  ['REFUND', '-5', '5'],
  ['REFUND', '5', '5'],
  ['CHARGEBACK', '-5', '5'],
])('a %s of %s adds %s to the balance', (type, amount, effect) => {
  expect(post({ amount }, { type: { value: type } })).toEqual({
    type,
    customerId: 'ann',
    amount: effect,
    currency: 'USD',
    occurredAt: '2026-03-01T00:00:00.000000Z',
  });
});

test.each([
  [{ amount: '1999' }, MINOR, { amount: '19.99' }],
  [{ amount: '1999', currency: 'jpy' }, MINOR, { amount: '1999', currency: 'JPY' }],
  [{ amount: '1999', currency: 'KWD' }, MINOR, { amount: '1.999' }],
  [{ currency: null }, { currency: { value: 'GBP' } }, { currency: 'GBP' }],
  [{ who: null }, { customer: { column: 'who', default: 'guest' } }, { customerId: 'guest' }],
  [{ count: '-3' }, { amount: { column: 'amount', times: 'count' } }, { amount: '-31.50' }],
  [
    { amount: '-7' },
    {
      type: { value: 'REFUND', ifNegative: 'PAYMENT' },
      amount: { column: 'amount', negate: ['PAYMENT'] },
    },
    { type: 'PAYMENT', amount: '-7' },
  ],
  [{}, { amount: { column: 'amount', negate: ['CHARGE'] } }, { amount: '-10.50' }],
  [{ kind: 'back' }, BY_KIND, { type: 'REFUND' }],
  [{ gone: null }, { when: { gone: [null] } }, { amount: '10.50' }],
  [{ at: '1772366400' }, {}, { occurredAt: '2026-03-01T12:00:00.000000Z' }],
  [
    { at: '60' },
    { occurredAt: { column: 'at', unit: 'seconds' } },
    { occurredAt: '1970-01-01T00:01:00.000000Z' },
  ],
])('%j under %j posts %j', (fields, meaning, posting) => {
  expect(post(fields, meaning)).toMatchObject(posting);
});

test.each([
  [{ status: 'draft', amount: 'NaN' }, { status: ['open'] }],
  [{ status: null }, { status: ['open'] }],
  [
    { status: UNREADABLE, gone: 'not null' },
    { status: ['open'], gone: [null] },
  ],
])('%j is left out by %j, whatever else is wrong with it', (fields, when) => {
  expect(post(fields, { when })).toBeNull();
});

test.each([
  ['amount_missing', { amount: null }, {}],
  ['amount_invalid', { amount: 'NaN' }, {}],
  ['payment_negative', { amount: '-1' }, { type: { value: 'PAYMENT' } }],
  ['customer_missing', { who: null }, {}],
  ['customer_too_long', { who: 'é'.repeat(1_001) }, {}],
  ['currency_missing', { currency: null }, {}],
  ['currency_unknown', { currency: 'dollars' }, {}],
  ['type_unknown', { kind: 'constructor' }, BY_KIND],
  ['time_missing', { at: null }, {}],
  ['time_invalid', { at: 'infinity' }, {}],
  ['time_ambiguous', { at: '20260301' }, {}],
  ['value_unavailable', { amount: undefined }, {}],
])('a row is held as %s, naming the column and what to do', (reason, fields, meaning) => {
  expect(post(fields, meaning)).toMatchObject({
    reason,
    detail: expect.stringMatching(`${Object.keys(fields)[0]}.*\\. (Correct|Map|Add|Run)`),
  });
});

test('a filter that cannot be read holds the row, with the balance that it would touch', () => {
  expect(post({ status: UNREADABLE }, { when: { status: ['open'] } })).toEqual({
    ...UNREADABLE,
    customerId: 'ann',
    currency: 'USD',
  });
});
