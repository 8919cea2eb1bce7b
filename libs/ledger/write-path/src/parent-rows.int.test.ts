import { restateEnrichment } from '@trueup/enrichment';
import { restate } from '@trueup/reprocessing';
import { countWaitingRows } from '@trueup/store';
import { itemEvent, ledgerLines, TestPipeline, writeEvents } from '@trueup/testing';

const hints = { decimals: 'string' };
const LINES = {
  key: ['id'],
  type: { value: 'PAYMENT', if_negative: 'REFUND' },
  parents: {
    invoice: { table: 'public.invoices', via: 'invoice_id' },
    account: { table: 'public.accounts', via: 'invoice.account_id' },
  },
  customer: { column: 'account.owner', default: 'guest' },
  currency: { value: 'USD' },
  amount: { column: 'quantity', times: 'price' },
  occurred_at: 'at',
  when: { 'invoice.voided': [null, 'false'] },
  attributes: { tax: 'vat', merchant: 'invoice.shop' },
  ...hints,
};

const event = (table) => (op, row) => itemEvent(op, row, { table });
const line = (op, row) => event('lines')(op, { quantity: 2, price: '1.25', vat: null, ...row });
const invoice = (op, row) => event('invoices')(op, { voided: false, shop: 'north', ...row });
const account = event('accounts');

let pipeline;
let context;
const write = (...events) => writeEvents(context, events);

beforeEach(async () => {
  pipeline = await TestPipeline.create({ config: { sources: { 'public.lines': LINES } } });
  context = pipeline.context();
});
afterEach(() => pipeline.close());

test('a row waits for its parents with no dead letter, and follows them from then on', async () => {
  await write(line('c', { id: 1, invoice_id: 7 }), line('c', { id: 2, invoice_id: null }));
  await write(invoice('c', { id: 7, account_id: 3 }));
  expect(await pipeline.balances()).toEqual({ 'guest USD': '-2.5' });
  expect(await countWaitingRows(pipeline.ledger)).toBe(1);

  await write(account('c', { id: 3, owner: 'ann' }), account('c', { id: 4, owner: 'cy' }));
  expect(await pipeline.balances()).toMatchObject({ 'ann USD': '-2.5' });
  await write(account('u', { id: 3, owner: 'bob' }));
  expect(await pipeline.balances()).toMatchObject({ 'ann USD': '0', 'bob USD': '-2.5' });
  await write(invoice('u', { id: 7, account_id: 4 }));
  await write(account('u', { id: 3, owner: 'ann' }));
  expect(await pipeline.balances()).toMatchObject({ 'ann USD': '0', 'cy USD': '-2.5' });

  await write(invoice('u', { id: 7, account_id: 4, voided: true }));
  expect(await pipeline.balances()).toMatchObject({ 'cy USD': '0' });
  await write(invoice('u', { id: 7, account_id: 4 }));
  await write(account('d', { id: 4 }));
  expect(await pipeline.balances()).toMatchObject({ 'cy USD': '0' });
  expect(await ledgerLines(pipeline, 'SELECT reason FROM dead_letters')).toEqual([]);
});

test('children and parents that are written at the same moment never miss each other', async () => {
  await write(account('c', { id: 1, owner: 'ann' }));
  for (let id = 1; id <= 20; id++) {
    await Promise.all([
      write(line('c', { id, invoice_id: id })),
      write(invoice('c', { id, account_id: 1 })),
    ]);
  }
  expect(await pipeline.balances()).toEqual({ 'ann USD': '-50' });
});

test('an entry keeps its tax, and a row that posts nothing keeps its details', async () => {
  await write(
    line('c', { id: 1, invoice_id: 7, vat: '0.40' }),
    line('c', { id: 2, invoice_id: 8, quantity: -1 }),
    invoice('c', { id: 7, account_id: null }),
    invoice('c', { id: 8, account_id: null, voided: true, shop: 'south' }),
  );
  await write(line('u', { id: 1, invoice_id: 7, vat: '0.50' }));
  expect(
    await ledgerLines(
      pipeline,
      'SELECT amount, tax_amount FROM transaction_history ORDER BY entry_id',
    ),
  ).toEqual(['-2.50 -0.40', '2.50 0.40', '-2.50 -0.50']);
  expect(
    await ledgerLines(
      pipeline,
      "SELECT is_posted, transaction_type, amount, attributes ->> 'merchant' FROM row_details ORDER BY source_key",
    ),
  ).toEqual(['true PAYMENT -2.50 north', 'false REFUND 1.25 south']);

  pipeline.configure({ sources: { 'public.lines': { ...LINES, attributes: {} } } });
  await restate(pipeline.context(), 'test', restateEnrichment);
  expect(await ledgerLines(pipeline, 'SELECT FROM row_details')).toEqual([]);
  expect(await pipeline.balances()).toEqual({ 'guest USD': '-2.5' });
});
