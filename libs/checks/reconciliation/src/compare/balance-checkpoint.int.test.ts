import { inSnapshot, DayScope } from '@trueup/postgres';
import { hintedItems, ItemEvents, TestPipeline } from '@trueup/testing';
import { gatherEvidence } from './gather-evidence';
import { LedgerAtCut } from './ledger-at-cut';

let pipeline, events;
beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  events = new ItemEvents(pipeline);
});
afterAll(() => pipeline.close());

/** The balances that a check of the ledger alone names, over a day with no entries or over all. */
function wrongBalances(range = { from: '2030-01-01', to: '2030-01-01' }) {
  const context = pipeline.context();
  return inSnapshot(context.ledger, async (tx) => {
    const ledger = await LedgerAtCut.open(tx, undefined, 0n, context.config);
    const { findings } = await gatherEvidence(
      context,
      { ledger, scope: new DayScope(range, 'UTC') },
      false,
    );
    return findings.largest.map(({ source_key }) => source_key).sort();
  });
}

const shift = (customer, amount) =>
  pipeline.ledger.query(
    'UPDATE customer_balances SET current_balance = current_balance + $2 WHERE customer_id = $1',
    [customer, amount],
  );

test('a check of one day finds any altered balance, even where the total is unchanged', async () => {
  await events.apply({ id: 1, amount: '10' }, { id: 2, amount: '20', customer: 'bob' });
  expect(await wrongBalances()).toEqual([]);
  await events.apply({ id: 1, amount: '15' });
  expect(await wrongBalances()).toEqual([]);

  await Promise.all([shift('ann', '0.01'), shift('bob', '-0.01')]);
  for (let runs = 0; runs < 2; runs++)
    expect(await wrongBalances()).toEqual(['ann USD', 'bob USD']);
  await Promise.all([shift('ann', '-0.01'), shift('bob', '0.01')]);
  expect(await wrongBalances()).toEqual([]);
});

test('it leaves old history unread, until a check of everything finds fault with it', async () => {
  await pipeline.ledger.query(`BEGIN; SET LOCAL session_replication_role = replica;
    UPDATE transaction_history SET amount = 21 WHERE source_key = '2'; COMMIT`);
  expect(await wrongBalances()).toEqual([]);
  expect(await wrongBalances(null)).toEqual(['bob USD']);
  expect(await wrongBalances()).toEqual(['bob USD']);
});
