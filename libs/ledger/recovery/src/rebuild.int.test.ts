import { hintedItems, itemEvent, ledgerLines, TestPipeline, writeEvents } from '@trueup/testing';
import { rebuildWindows, updateWindows } from '@trueup/windows';
import { rebuildBalances } from './rebuild-balances';
import { verify } from './verify';

let pipeline, context;

const payment = (id, customer, amount) => itemEvent('c', { id, customer, amount, kind: 'payment' });
const lines = (sql) => ledgerLines(pipeline, sql);
const windows = () =>
  lines(
    'SELECT window_size, trim_scale(gross) AS gross, trim_scale(net) AS net, payment_count FROM revenue_windows ORDER BY 1',
  );
const wrong = async () => {
  const { balances, windows } = await verify(context.ledger);
  return [balances.count, windows.count];
};

beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  context = pipeline.context();
  await writeEvents(context, [payment(1, 'ann', '10.00'), payment(2, 'bob', '0.01')]);
  await updateWindows(context.ledger, 0);
});
afterAll(() => pipeline.close());

test.each([
  [
    "UPDATE customer_balances SET current_balance = current_balance + 1e-250 WHERE customer_id = 'ann'",
    1,
    0,
  ],
  ["UPDATE customer_balances SET current_balance = 'NaN'", 2, 0],
  ["INSERT INTO customer_balances VALUES ('nobody', 'USD', 5)", 1, 0],
  ["UPDATE revenue_windows SET payment_count = 1 WHERE window_size = '1h'", 0, 1],
  ["UPDATE revenue_windows SET net = 'NaN', gross = 'Infinity'", 0, 3],
  ["UPDATE revenue_windows SET window_start = '2020-01-01' WHERE window_size = '1d'", 0, 2],
  ['TRUNCATE customer_balances, revenue_windows', 2, 3],
])('verify finds, and rebuild fixes: %s', async (damage, ...counts) => {
  await pipeline.ledger.query(damage);
  expect(await wrong()).toEqual(counts);
  await rebuildBalances(context.ledger);
  await rebuildWindows(context.ledger);
  expect(await wrong()).toEqual([0, 0]);
  expect(await pipeline.balances()).toEqual({ 'ann USD': '-10', 'bob USD': '-0.01' });
  expect(await windows()).toEqual(['1d 10.01 10.01 2', '1h 10.01 10.01 2', '5m 10.01 10.01 2']);
});

test('the commands name what is wrong, exit by it, and leave an audit record', async () => {
  await pipeline.ledger.query(
    "UPDATE customer_balances SET current_balance = 7 WHERE customer_id = 'bob'",
  );
  expect(await pipeline.attempt('verify')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/bob +USD +7 +-0\.01[^]*trueup rebuild/),
  });
  expect(await pipeline.trueup('rebuild', '--by', 'dee')).toContain('1 balance and 0 windows');
  expect(await pipeline.trueup('verify')).toContain('follow from history');
  expect(await lines("SELECT actor, action FROM audit_log WHERE actor <> 'trueup'")).toEqual([
    'dee rebuild',
  ]);
});

test('a rebuild beside a writer and an aggregator loses nothing, and readers always see figures', async () => {
  let written = 0;
  let isRebuilding = true;
  const meanwhile = async (work) => {
    while (isRebuilding) await work();
  };
  const rebuild = async () => {
    for (let round = 0; round < 8; round++) {
      await pipeline.ledger.query(
        'UPDATE customer_balances SET current_balance = current_balance + 3, version = version + 1',
      );
      await pipeline.ledger.query(
        "UPDATE revenue_windows SET gross = gross + 3 WHERE window_size = '1d'",
      );
      await rebuildBalances(context.ledger);
      await rebuildWindows(context.ledger);
      expect(await wrong()).toEqual([0, 0]);
    }
  };
  const services = pipeline.context();
  await Promise.all([
    rebuild().finally(() => (isRebuilding = false)),
    meanwhile(() => writeEvents(services, [payment(`live ${written++}`, 'ann', '1.00')])),
    meanwhile(() => updateWindows(services.ledger, 0)),
    meanwhile(async () =>
      expect(
        await lines(
          'SELECT count(*), (SELECT count(*) FROM revenue_windows) AS windows FROM customer_balances',
        ),
      ).toEqual(['2 3']),
    ),
  ]);
  await updateWindows(context.ledger, 0);
  expect((await pipeline.balances())['ann USD']).toBe(`-${10 + written}`);
  expect(await windows()).toContain(`1d ${10 + written}.01 ${10 + written}.01 ${2 + written}`);
});
