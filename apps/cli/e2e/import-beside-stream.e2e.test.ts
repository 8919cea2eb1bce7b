import { importFiles } from '@trueup/file-import';
import { TestPipeline } from '@trueup/testing';

const MAPPING = {
  key: ['id'],
  type: 'PAYMENT',
  customer: 'customer',
  amount: 'amount',
  currency: { value: 'EUR' },
  occurred_at: 'day',
};

let pipeline;
afterAll(() => pipeline.close());

test("files add to a stream's books, and a table's own rows supersede its backfill", async () => {
  pipeline = await TestPipeline.create({
    config: { sources: { 'public.payments': MAPPING, cash: MAPPING } },
    sql: `CREATE TABLE payments (id integer PRIMARY KEY, customer text, amount numeric, day date);
          INSERT INTO payments VALUES (1, 'ann', 10, '2026-03-04')`,
  });
  const context = pipeline.context();
  const importAs = (as, ...rows) => {
    const content = ['id,customer,amount,day', ...rows].join('\n');
    return importFiles(context, [pipeline.write('rows.csv', content)], { as });
  };
  await importAs('cash', '1,ann,100,2026-03-04', '2,bob,200,2026-03-05');
  await importAs('public.payments', '1,ann,9,2026-03-04', '2,ann,7,2026-03-04');
  await pipeline.start();
  expect(await importAs('public.payments', '1,ann,8,2026-03-04')).toMatchObject({ older: 1 });
  expect(await pipeline.balances()).toEqual({ 'ann EUR': '-117', 'bob EUR': '-200' });

  expect(await pipeline.reconcile('--all', '--repair')).toMatchObject({
    status: 'match',
    totals: [
      { day: '2026-03-04', realtime: '110', batch: '110' },
      { day: '2026-03-05', realtime: '200', batch: '200' },
    ],
    repair: { rows_reread: 1, entries: 1 },
  });
  expect(await pipeline.balances()).toEqual({ 'ann EUR': '-110', 'bob EUR': '-200' });
});
