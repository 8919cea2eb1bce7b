import { followStep } from '@trueup/followers';
import { restate } from '@trueup/reprocessing';
import { inWriteTransaction } from '@trueup/store';
import {
  contextRow,
  eventually,
  ledgerLines,
  quoteRate,
  sale,
  shop,
  TestPipeline,
  writeEvents,
} from '@trueup/testing';
import { addEntries } from './add-entries';
import { eraseEnrichment, restateEnrichment } from './amend-entries';
import { enrichHistory } from './enrich-history';

let pipeline, context;

beforeAll(async () => {
  pipeline = await TestPipeline.create(shop());
  context = pipeline.context();
});
afterAll(() => pipeline.close());

const write = (...events) => writeEvents(context, events);
const enrich = () => enrichHistory(context.ledger);
const entriesOf = (customer, columns) =>
  ledgerLines(
    pipeline,
    `SELECT ${columns} FROM enriched_entries WHERE customer_id = $1 ORDER BY entry_id`,
    [customer],
  );

test('an entry is incomplete until its context and its rate arrive, and keeps what it has', async () => {
  const columns = `version, is_complete, missing, customer_tier, subscription_plan, merchant_name,
                   merchant_category, reporting_amount`;
  const entry = async () => (await entriesOf('ann', columns))[0];
  await write(sale({ id: 1, amount: '10.00', currency: 'EUR', shop: 'n', plan: 7 }));
  expect(await entry()).toBe('0 false enrichment null null null null null');
  await enrich();
  expect(await entry()).toBe(
    '1 false customer,subscription,merchant,rate null null null null null',
  );

  await write(contextRow('customers', { id: 'ann', tier: 'gold' }));
  await enrich();
  expect(await entry()).toBe('2 false subscription,merchant,rate gold null null null null');

  await write(
    contextRow('customers', { id: 'ann', tier: 'lead' }),
    contextRow('plans', { id: 7, name: 'yearly' }),
    contextRow('shops', { id: 'n', name: 'North', category: null }),
  );
  await enrich();
  expect(await entry()).toBe('3 false rate gold yearly North null null');

  await quoteRate(context, '2026-02-27', 'EUR', '1.25');
  await enrich();
  expect(await entry()).toBe('4 true  gold yearly North null 12.50');
  await quoteRate(context, '2026-02-27', 'EUR', '1.5');
  expect(await enrich()).toEqual({ added: 0, amended: 1 });
  expect(await entry()).toBe('5 true  gold yearly North null 15.00');
  expect(await enrich()).toEqual({ added: 0, amended: 0 });
});

test('a guest, and a row that names no merchant, wait for nothing', async () => {
  await write(sale({ id: 2, amount: '12.00', vat: '2.00', customer: null }));
  await enrich();
  expect(await entriesOf('guest', `is_complete, tax_amount, attributes ->> 'status'`)).toEqual([
    'true 2.00 paid',
  ]);
});

test('a reversal is described as the entry that it cancels', async () => {
  const row = { id: 3, customer: 'bob', amount: '5', shop: 'n' };
  await write(contextRow('customers', { id: 'bob', tier: 'tin' }), sale(row));
  await enrich();
  await write(
    contextRow('customers', { id: 'bob', tier: 'gold' }),
    contextRow('shops', { id: 's', name: 'South', category: 'books' }),
    sale({ ...row, amount: '6', shop: 's' }),
  );
  await enrich();
  expect(await entriesOf('bob', 'amount, customer_tier, merchant_name, merchant_category')).toEqual(
    ['5 tin North null', '-5 tin North null', '6 gold South books'],
  );
});

test.each([
  ['in one step', 100, false],
  ['one change at a time', 200, true],
])(
  'lifetime figures are by currency, and reversals cancel: %s',
  async (customer, id, isStepwise) => {
    const at = (minute) => `2026-03-01T12:${minute}:00Z`;
    for (const event of [
      sale({ customer, id: id + 1, amount: '10', at: at('10') }),
      sale({ customer, id: id + 2, amount: '20', at: at('20'), kind: 'payment' }),
      sale({ customer, id: id + 3, amount: '999', at: at('25'), currency: 'JPY' }),
      sale({ customer, id: id + 2, amount: '50', at: at('20'), kind: 'payment' }),
      sale({ id: id + 2 }, 'd'),
      sale({ customer, id: id + 4, amount: '1', at: at('40') }),
      sale({ customer, id: id + 5, amount: '0', at: at('41') }),
    ]) {
      await write(event);
      if (isStepwise) await enrich();
    }
    await enrich();
    const columns = 'amount, lifetime_count, trim_scale(average_amount), seconds_since_last';
    expect(await entriesOf(customer, columns)).toEqual([
      '10 1 10 null',
      '-20 2 15 600',
      '999 1 999 null',
      '20 1 10 null',
      '-50 2 30 600',
      '50 1 10 null',
      '1 2 5.5 1800',
      '0 3 3.666667 60',
    ]);
  },
);

test('a backdated entry is measured from the transaction before it in time', async () => {
  const days = ['01', '09', '03'];
  for (const day of days) {
    await write(
      sale({ customer: 'cy', id: `3${day}`, amount: '1', at: `2026-03-${day}T00:00:00Z` }),
    );
    await enrich();
  }
  expect(await entriesOf('cy', 'seconds_since_last / 86400')).toEqual(['null', '8', '2']);
});

test('an erasure also removes what a step under way has read', async () => {
  const row = { customer: 'dee', amount: '1', note: 'lives at 1 High St' };
  await write(contextRow('customers', { id: 'dee', tier: 'gold' }), sale({ ...row, id: 4 }));
  await enrich();
  await write(sale({ ...row, id: 5 }));

  let erased;
  await followStep(context.ledger, { name: 'enricher' }, async (step, batches) => {
    await addEntries(step, batches);
    erased = inWriteTransaction(context.ledger, 'history', async (tx) => {
      await tx.query("UPDATE row_details SET attributes = '{}' WHERE customer_id = 'dee'");
      return eraseEnrichment(tx, 'dee');
    });
    const waiting = `SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`;
    await eventually(async () => expect(await ledgerLines(pipeline, waiting)).toEqual(['1']));
  });
  expect(await erased).toBe(2);
  await enrich();
  expect(await entriesOf('dee', 'version, attributes::text, customer_tier, amount')).toEqual([
    '2 {} null 1',
    '2 {} null 1',
  ]);
});

test('only context that is mapped can be missing', async () => {
  await write(sale({ id: 6, customer: 'eve', amount: '1', shop: 'n' }));
  await enrich();
  expect(await entriesOf('eve', 'missing, merchant_name')).toEqual(['customer North']);

  const { config } = shop();
  delete config.context['public.customers'];
  pipeline.configure(config);
  await restate(pipeline.context(), 'test', restateEnrichment);
  await enrich();
  expect(await entriesOf('eve', 'is_complete, version, merchant_name')).toEqual(['true 2 North']);
});
