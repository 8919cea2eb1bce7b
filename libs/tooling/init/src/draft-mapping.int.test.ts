import { configJsonSchema, Environment, parseConfig } from '@trueup/config';
import { Context } from '@trueup/host';
import { createLogger } from '@trueup/process';
import { sourceOf } from '@trueup/source-postgres';
import { billing, createDatabase } from '@trueup/testing';
import { Ajv } from 'ajv';
import { parse } from 'yaml';
import { doubtsOf, draftMapping } from './draft/draft-mapping';
import { writeDraft } from './draft/write-draft';
import { previewMapping } from './preview-mapping';
import { SCHEMAS } from './schemas.fixture';
import { surveySource } from './survey-source';

const validate = new Ajv({ allowUnionTypes: true }).compile(configJsonSchema());
let source, context;

beforeAll(async () => {
  source = await createDatabase();
  const env = new Environment({ TRUEUP_SOURCE_URL: source.url });
  context = new Context(env, createLogger('stderr', 'silent'));
  await source.db.query(billing().sql);
  for (const [name, sql] of Object.entries(SCHEMAS)) {
    await source.db.query(`CREATE SCHEMA ${name}; SET LOCAL search_path = ${name}; ${sql}`);
  }
});
afterAll(async () => {
  await context.close();
  await source.drop();
});

function demoSettings(table) {
  const { key, type, customer, amount, currency, occurred_at } =
    billing().config.sources[`billing.${table}`];
  return { key, type, customer, amount, currency, occurred_at };
}

/** The draft for some schemas or tables, and what it would post as "table TYPE amount currency". */
async function init(only, answers = {}) {
  const survey = await surveySource(sourceOf(context), { only, onProgress() {}, onWarning() {} });
  const draft = draftMapping(survey, new Map(Object.entries(answers)));
  const text = writeDraft(draft);
  validate(parse(text));
  expect(validate.errors).toBeNull();

  const config = parseConfig(text, 'trueup.yaml');
  const posts = [];
  for (const mapping of config.sources) {
    const { rows, totals } = await previewMapping(sourceOf(context), config, mapping, 0);
    expect(rows.held).toBe(0n);
    for (const { type, amount, currency } of totals) {
      posts.push(
        `${mapping.table.table} ${type} ${amount.replace(/\.0*$|(?<=\.\d*[1-9])0+$/, '')} ${currency}`,
      );
    }
  }
  return { text, posts, sources: parse(text).sources, doubts: doubtsOf(draft) };
}

test.each([
  ['pagila', ['payment PAYMENT -3.98 USD']],
  ['chinook', ['Invoice CHARGE 5.94 USD']],
  ['django', ['shop_order CHARGE 80 CHF', 'billing_payment PAYMENT -80 CHF']],
  [
    'one_ledger',
    ['ADJUSTMENT -1', 'CHARGE 10', 'PAYMENT -7', 'REFUND 0.5'].map(
      (one) => `ledger_entries ${one} GBP`,
    ),
  ],
  [
    'gateway',
    ['invoices CHARGE 25 USD', 'transactions PAYMENT -25 USD', 'transactions REFUND 2.5 USD'],
  ],
  [
    'mirrored',
    [
      'invoices CHARGE 120 EUR',
      'journal ADJUSTMENT 3 EUR',
      'credit_notes ADJUSTMENT -10 EUR',
      'payments PAYMENT -70 EUR',
    ],
  ],
  ['other_signs', ['payments PAYMENT -70 EUR', 'credit_notes ADJUSTMENT -10 EUR']],
  ['tenants', ['invoices CHARGE 29 USD', 'payments PAYMENT -20 USD']],
  ['events', ['BillingEvent CHARGE 9 EUR', 'BillingEvent PAYMENT -8 EUR']],
  ['retail', ['lines CHARGE -12.2 USD']],
  ['domains', ['payments PAYMENT -12.5 USD']],
  ['flagged', ['Order CHARGE 100 USD', 'Payment PAYMENT -101 USD', 'Refund REFUND 5 USD']],
  ['kinds', ['invoices CHARGE 120 USD', 'invoices ADJUSTMENT -10 USD', 'payments PAYMENT -87 USD']],
  ['woo', ['wc_orders CHARGE 40 USD']],
  ['odoo', ['account_payment PAYMENT -100 EUR', 'account_payment PAYMENT -5 CHF']],
  ['odd_names', ['pay.ments: #1 payments PAYMENT -5 USD']],
])('the draft for %s posts its money once, with no edit', async (schema, expected) => {
  const { posts, sources } = await init([schema]);
  expect(posts.sort()).toEqual(expected.sort());
  expect(Object.keys(sources)).toHaveLength(
    new Set(expected.map((one) => one.split(/ [A-Z]{6}/)[0])).size,
  );
});

test.each([
  ['pagila', 'payment', { key: ['payment_date', 'payment_id'], customer: 'customer_id' }],
  [
    'django',
    'billing_payment',
    { customer: 'order.placed_for_id', currency: 'currency.code', occurred_at: 'created' },
  ],
  ['one_ledger', 'ledger_entries', { occurred_at: { column: 'ts', unit: 'milliseconds' } }],
  ['mirrored', 'payments', { customer: 'client_id', occurred_at: 'paid_on' }],
  [
    'tenants',
    'payments',
    {
      parents: { invoice: { via: ['tenant_id', 'invoice_id'], key: ['tenant_id', 'id'] } },
      customer: 'invoice.customer_id',
      attributes: { provider: 'gateway' },
    },
  ],
  ['odoo', 'account_payment', { customer: 'partner_id' }],
  ['tenants', 'invoices', { attributes: { tax: 'tax' } }],
  ['retail', 'lines', { customer: { column: 'customer_id', default: 'guest' } }],
  [
    'empty',
    'payments',
    { amount: { column: 'amount_cents', unit: 'minor' }, occurred_at: 'created_at' },
  ],
  ['billing', 'refunds', demoSettings('refunds')],
  ['billing', 'invoices', demoSettings('invoices')],
])(
  'in %s, %s is keyed, owned and dated as a person would have it',
  async (schema, table, settings) => {
    expect((await init([schema])).sources[`${schema}.${table}`]).toMatchObject(settings);
  },
);

test('values are listed, from an enum, a CHECK constraint or the rows', async () => {
  expect((await init(['billing'])).text).toContain('status can be: draft, open, paid, void.');
  const { text } = await init(['django']);
  expect(text).toContain('status can be: waiting, confirmed, rejected.');
  expect(text).toContain('Seen in status: canceled, fulfilled.');
});

test('what it cannot know is marked, and what it leaves out has a reason', async () => {
  const { text, doubts } = await init(['unclear']);
  expect(doubts.flatMap(({ question }) => question?.id ?? []).sort()).toEqual([
    'currency',
    'timezone',
    'unclear unit',
    'unclear.invoices customer',
    'unclear.invoices status',
    'unclear.tips counts',
  ]);
  const prose = text.replace(/\n *#/g, '');
  expect(prose).toContain('ALTER TABLE "unclear"."invoices" REPLICA IDENTITY FULL;');
  expect(prose).toContain('Left out unclear.refunds: it is unlogged');
  expect(prose).toContain('Left out unclear.postings: debits and credits are in two columns');
  expect(text).toMatch(/# unclear.tips:\n\s+#\s+key: \[id\]/);
});

test('answers take the place of guesses', async () => {
  const { posts, sources, doubts } = await init(['unclear'], {
    currency: 'SEK',
    timezone: 'Europe/Stockholm',
    'unclear unit': 'major',
    'unclear.invoices customer': 'user_id',
    'unclear.invoices status': '1',
    'unclear.tips counts': 'yes',
    'unclear.tips type': 'PAYMENT',
  });
  expect(posts).toEqual(['invoices CHARGE 30 SEK', 'tips PAYMENT -2.5 SEK']);
  expect(sources['unclear.invoices'].customer).toBe('user_id');
  expect(doubts.filter(({ question }) => question)).toEqual([]);
});

test('a table that is named is mapped in place of its header', async () => {
  expect((await init(['chinook.InvoiceLine'])).posts).toEqual(['InvoiceLine CHARGE 5.94 USD']);
  await expect(init(['chinook.invoiceline'])).rejects.toThrow(
    'no table or schema chinook.invoiceline',
  );
});

test('names that say nothing lead to questions, once the table is named', async () => {
  const { posts, sources, doubts } = await init(['german.zahlungen'], {
    'german.zahlungen type': 'PAYMENT',
  });
  expect(posts).toEqual(['zahlungen PAYMENT -12.5 USD']);
  expect(sources['german.zahlungen']).toMatchObject({
    customer: 'kunde',
    occurred_at: 'gebucht_am',
  });
  expect(doubts.map(({ setting }) => setting)).toEqual(
    expect.arrayContaining(['amount', 'customer', 'occurred_at']),
  );
});

test('rows that would post with the wrong sign are marked', async () => {
  const { doubts } = await init(['strays']);
  expect(doubts.find(({ setting }) => setting === 'type').text).toContain(
    'type is refund, or whose direction is outbound, or whose is_refund is true posts as a PAYMENT',
  );
});

test('a refund is told how to reach a partitioned payment, whose id must then be unique', async () => {
  const { sources, doubts } = await init(['partitioned']);
  const [advice] = doubts.flatMap(({ text }) => /parents: .*/.exec(text) ?? []);
  sources['partitioned.payments'].key = ['id'];
  Object.assign(sources['partitioned.refunds'], parse(advice), { customer: 'parent.customer_id' });
  const config = parseConfig(JSON.stringify({ name: 'shop', sources }), 'trueup.yaml');
  const refunds = config.sources.find(({ name }) => name === 'partitioned.refunds');
  const preview = () => previewMapping(sourceOf(context), config, refunds, 1);
  expect((await preview()).samples).toMatchObject([{ posting: { customerId: '7' } }]);

  await source.db.query("INSERT INTO partitioned.payments VALUES (1, 8, 5, '2026-04-01')");
  await expect(preview()).rejects.toThrow('Rows of partitioned.payments share their key (id)');
});
