import { Environment } from './environment';
import { parseConfig } from './parse-config';

const GOOD = `name: shop
sources:
  public.payments:
    key: [id]
    type: PAYMENT
    customer: customer_id
    amount: amount
    currency: currency
    occurred_at: paid_at
`;

const parse = (text) => parseConfig(text, 'trueup.yaml');
const changed = (from, to) => GOOD.replace(from, to);
const filtered = (when) => `${GOOD}    when:${when}\n`;

test('what is left out has its documented default, under an empty heading too', () => {
  expect(parse(`${filtered('')}reconcile:\n  # every: 1m\n`)).toMatchObject({
    timezone: 'UTC',
    reporting_currency: 'USD',
    windows: { settle_after: 600_000 },
    reconcile: { tolerance: '0.1' },
    sources: [{ meaning: { amount: { column: 'amount', unit: 'major' }, when: {} } }],
  });
});

test('values keep their notation, and no figure passes through a float', () => {
  const { sources } = parse(
    filtered(' {code: [007, 1.10, 9007199254740993, "a, b"], ok: true, gone: null}'),
  );
  expect(sources[0].meaning.when).toEqual({
    code: ['007', '1.10', '9007199254740993', 'a, b'],
    ok: ['true'],
    gone: [null],
  });
});

test('a mapping can be shared through an anchor', () => {
  const shared = `${changed('payments:', 'payments: &usual')}  public.refunds: {<<: *usual, type: REFUND}\n`;
  expect(parse(shared).sources[1].meaning).toMatchObject({
    type: { value: 'REFUND' },
    key: ['id'],
  });
});

test.each([
  [1, 'name is missing. Write up to 48 letters', ''],
  [1, 'The file must be a group of settings: name,', 'hello'],
  [2, 'sources must map from 1 to 500 tables. Write each as', 'name: shop\nsources:\n'],
  [3, 'sources.a.b.payments is not a table. Write schema.table', changed('public.', 'a.b.')],
  [
    3,
    "sources.public.payments.key is missing. Write a column's name",
    changed('    key: [id]\n', ''),
  ],
  [4, 'sources.public.payments.key names a column twice. Remove one.', changed('[id]', '[id, id]')],
  [4, 'This line is indented with a tab. Use spaces.', changed('    key', '\tkey')],
  [5, 'sources.public.payments.type is "PAY". Write one of CHARGE,', changed('PAYMENT', 'PAY')],
  [
    5,
    'sources.public.payments.type needs a type such as PAYMENT',
    changed('PAYMENT', '{column: kind}'),
  ],
  [7, "sources.public.payments.amount is missing. Write a column's name", changed(': amount', ':')],
  [
    7,
    'sources.public.payments.amount is not a single value. Write',
    changed(': amount', ': [a, b]'),
  ],
  [
    7,
    'sources.public.payments.amout is not a setting. Use one of: key,',
    changed('amount:', 'amout:'),
  ],
  [
    7,
    'sources.public.payments.amount.unit is "cents". Write one of major, minor.',
    changed(': amount', ': {column: a, unit: cents}'),
  ],
  [10, 'This name is given twice. Remove one.', `${GOOD}    amount: net\n`],
  [10, 'A second document starts here.', `${GOOD}---\nname: other\n`],
  [10, 'timezone is "CET". Write UTC, or an Area/City name', `${GOOD}timezone: CET`],
  [10, 'timezone is missing. Write UTC', `${GOOD}timezone:`],
  [10, 'reconcile.tolerance is "0.1". Write a percentage', `${GOOD}reconcile: {tolerance: 0.1}`],
  [10, 'reconcile.every is "8d". Write a duration', `${GOOD}reconcile: {every: 8d}`],
  [10, 'This line has a no-break space.', filtered(' {status: [open,\u00a0paid]}')],
  [10, 'YAML reads !draft as a tag', filtered(' {status: !draft}')],
  [10, 'The filter "status:paid" has no value. Write a colon', filtered(' {status:paid}')],
  [10, 'A filter lists values, and "not null" would be one.', filtered(' {paid_at: not null}')],
  [10, '“paid” is in curly quotes', filtered(' {status: [“paid”]}')],
  [10, '*usual refers to no &usual above it.', filtered(' *usual')],
  [
    11,
    '"open, paid" would be a single value. For a list, write [open, paid].',
    filtered('\n      status: open, paid'),
  ],
  [
    10,
    'sources.public.payments.when.id lists more than 1000.',
    filtered(` {id: [${'1,'.repeat(1_001)}]}`),
  ],
  [1, 'The settings are nested too deeply.', '['.repeat(20_000)],
])('line %i: %s', (line, message, text) => {
  expect(() => parse(text)).toThrow(`trueup.yaml:${line}: ${message}`);
});

test('aliases that multiply are refused', () => {
  const levels = Array.from(
    { length: 9 },
    (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`,
  );
  expect(() => parse(['a0: &a0 x', ...levels].join('\n'))).toThrow(
    'Write the settings out plainly',
  );
});

test('a wrong variable is named, and its value is not echoed', () => {
  expect(() => new Environment({ TRUEUP_SOURCE_URL: 'mysql://me:secret@db' })).toThrow(
    /^TRUEUP_SOURCE_URL is not valid\.\nSet it to(?!.*secret)/,
  );
});
