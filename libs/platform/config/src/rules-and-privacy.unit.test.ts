import { parseConfig } from './parse-config';

const parse = (rules = '{}', ofPayments = '', ofUsers = '') =>
  parseConfig(
    `
name: shop
rules: ${rules}
context:
  public.users: {key: id, describes: customer, attributes: {tier: tier}, ${ofUsers}}
sources:
  public.payments: {key: id, type: PAYMENT, customer: user_id, amount: amount, currency: currency,
    occurred_at: at, when: {state: done}, parents: {user: {table: public.users, via: user_id}},
    attributes: {merchant: shop, provider: psp, contact: user.email, memo: note}, ${ofPayments}}`,
    'trueup.yaml',
  );
const meanings = (...settings) => parse(...settings).mappings.map(({ meaning }) => meaning);

test.each([
  ['{}', '{required_fields: hold, merchant_missing: off, clock_drift: {beyond: 1h}}'],
  ['{}', '{amount_out_of_range: {max: 5, action: warn}, refund_orphaned: off}'],
  ['{payment_negative: warn}', '{payment_negative: off}'],
  ['{provider_unknown: {known: [a, B]}}', '{provider_unknown: {known: [b, A], action: hold}}'],
])('going from %s to %s needs no restatement', (before, after) =>
  expect(meanings(after)).toStrictEqual(meanings(before)),
);

test.each([
  '{payment_negative: warn}',
  '{merchant_missing: hold}',
  '{currency_unsupported: {supported: usd}}',
])('%s changes the meaning of money, and not of context', (rules) => {
  const [users, payments] = meanings(rules);
  expect(users).toEqual(meanings()[0]);
  expect(payments).not.toEqual(meanings()[1]);
  expect(JSON.parse(JSON.stringify(payments))).toStrictEqual(payments);
});

test.each([
  ['{refund_orphaned: hold}', 'may arrive before its payment'],
  ['{amount_out_of_range: warn}', 'Write {action: warn, max: 50000}'],
  ['{amount_out_of_range: {min: 9, max: 1}}', 'Swap them'],
  ['{attribute_missing: {required: [risk_score]}}', 'risk_score, which no source has'],
  ['{clock_drift: ignore}', 'one of hold, warn, off'],
])('the rules %s are refused', (rules, why) => expect(() => parse(rules)).toThrow(why));

test.each([
  ['personal: id', '', '"key" of public.payments. Map another column'],
  ['personal: [user_id]', '', '"customer" of public.payments'],
  ['cards: [amount]', '', '"amount" of'],
  ['personal: [state]', '', '"when" of'],
  ['personal: [shop]', '', '"attributes.merchant" of'],
  ['personal: [user.id]', '', '"key" of public.users'],
  ['personal: [memo]', '', 'not a mapped column. Write note.'],
  ['', 'personal: [Email]', 'Write email.'],
  ['personal: note, cards: note', '', 'one or the other'],
])('the marks %j and %j are refused', (ofPayments, ofUsers, why) =>
  expect(() => parse('{}', ofPayments, ofUsers)).toThrow(why),
);

test.each([
  ['personal: [user.email]', ''],
  ['', 'personal: [email]'],
])('an inherited column is personal on both sides, given %j and %j', (ofPayments, ofUsers) =>
  expect(meanings('{}', ofPayments, ofUsers).map(({ personal }) => personal)).toEqual([
    ['email'],
    ['user.email'],
  ]),
);
