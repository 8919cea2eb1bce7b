import { daysOfMonth } from '@trueup/calendar';
import { areBalancesProven } from '@trueup/reconciliation';
import { ItemEvents, items, TestPipeline } from '@trueup/testing';
import { condensedHistory } from './condensed-history';
import { ReportDays } from './report-days';
import { rollForward } from './roll-forward';

const days = new ReportDays(daysOfMonth('2025-03'), 'UTC');
let pipeline;
afterAll(() => pipeline.close());

test('the opening is that of history at the position, whatever the balances have become', async () => {
  pipeline = await TestPipeline.create(items());
  const { ledger } = pipeline;
  const events = new ItemEvents(pipeline);
  const figures = async (position) => {
    const entries = await condensedHistory(ledger, days, position);
    const [{ opening, closing }] = await rollForward(ledger, entries, days);
    return { isProven: await areBalancesProven(ledger), opening, closing };
  };
  // What a check of an empty ledger leaves.
  await ledger.query('INSERT INTO balance_checkpoint VALUES (0, 0)');
  await events.apply(
    { id: 1, amount: '100.00', at: '2023-06-01T00:00:00Z' },
    { id: 2, amount: '20.00', at: '2025-02-28T23:59:59Z' },
    { id: 3, amount: '3.00', at: '2025-03-01T00:00:00Z' },
    { id: 4, amount: '0.40', at: '2025-04-01T00:00:00Z' },
  );
  await events.apply(
    { id: 1, amount: '500.00', at: '2023-06-01T00:00:00Z' },
    { id: 5, amount: '0.05', at: '2025-03-02T00:00:00Z' },
  );

  expect(await figures(1n)).toEqual({ isProven: true, opening: '120.00', closing: '123.00' });
  expect(await figures()).toEqual({ isProven: true, opening: '520.00', closing: '523.05' });
  await ledger.query('UPDATE customer_balances SET current_balance = current_balance + 1');
  expect(await figures()).toEqual({ isProven: false, opening: '520.00', closing: '523.05' });
});
