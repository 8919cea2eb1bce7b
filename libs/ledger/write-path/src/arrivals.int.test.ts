import { readEventCounts } from '@trueup/store';
import { hintedItems, itemEvent, TestPipeline, writeEvents } from '@trueup/testing';

const ALWAYS = { from: '2000-01-01', to: '2200-01-01' };
const ZONE = 'Pacific/Kiritimati';
let pipeline, context;

beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems({}, { timezone: ZONE }));
  context = pipeline.context();
});
afterAll(() => pipeline.close());
beforeEach(() => pipeline.ledger.query('DELETE FROM event_counts'));

const row = (id, more = {}) => itemEvent('c', { id, amount: '1.00', ...more });
const today = () => new Date().toLocaleDateString('en-CA', { timeZone: ZONE });

test('each event is counted once, under its source and the business day of its arrival', async () => {
  const [good, days] = [row(1), [today()]];
  await writeEvents(context, [
    good,
    good,
    row(2, { amount: null }),
    row(3, { currency: 'ZZZ' }),
    '{"cut off',
    itemEvent('t', {}),
  ]);
  days.push(today());
  const counts = await readEventCounts(context.ledger, ALWAYS);
  expect(counts).toMatchObject([
    {
      source_table: 'public.items',
      applied: 2,
      duplicates: 1,
      held: 3,
      schema_failures: 1,
      nulls: 1,
    },
  ]);
  expect(days).toContain(counts[0].day);
});

test('writers side by side add up, and what is rolled back counts for nothing', async () => {
  const check = () => Promise.reject(new Error('crash'));
  await expect(writeEvents(context, [row(10)], { check })).rejects.toThrow('crash');
  await writeEvents(context, [row(10)], { isDryRun: true });
  await Promise.all([11, 12, 13, 14].map((id) => writeEvents(context, [row(id)])));
  const counts = await readEventCounts(context.ledger, ALWAYS);
  expect(counts.reduce((sum, { applied }) => sum + applied, 0)).toBe(4);
});
