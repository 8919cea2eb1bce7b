import { eventually, TestPipeline } from '@trueup/testing';

const PAYOUTS = {
  key: ['id'],
  type: 'PAYMENT',
  customer: 'customer',
  amount: 'amount',
  currency: { value: 'EUR' },
  occurred_at: 'day',
};
const HEADER = 'id,customer,amount,day\n';
// More than one batch.
const ROWS = 10_200;

let pipeline;
beforeAll(async () => {
  pipeline = await TestPipeline.create({ config: { sources: { payouts: PAYOUTS } } });
  for (const name of Object.keys(pipeline.env))
    if (/SOURCE|KAFKA|CONNECT/.test(name)) delete pipeline.env[name];
});
afterAll(() => pipeline.close());

const one = async (sql) => Object.values((await pipeline.ledger.query(sql)).rows[0])[0];

test('a kill halfway, then the same import from a pipe, posts and holds each row once', async () => {
  const rows = Array.from({ length: ROWS }, (_, id) => `${id},c${id % 2},0.01,2026-03-04\n`);
  const content = `${HEADER}0,c0,7,2026-03-04\nbroken,row\n${rows.join('')}`;
  // Another writer's uncommitted row makes the last batch wait for the kill.
  await pipeline.trueup('import', pipeline.write('empty.csv', HEADER), '--as', 'payouts');
  const blocker = await pipeline.ledger.connect();
  await blocker.query(
    `BEGIN; INSERT INTO source_rows (source_id, source_key, revision, is_deleted, fields)
     SELECT id, '${ROWS - 1}', 0, true, '{}' FROM sources`,
  );
  const killed = pipeline.spawn('import', pipeline.write('a.csv', content), '--as', 'payouts');
  await eventually(async () => expect(await one('SELECT count(*) FROM dead_letters')).toBe('1'));
  await killed.stop('SIGKILL');
  blocker.release(true);

  const again = pipeline.spawn('import', '-', '--as', 'payouts');
  again.child.stdin.end(content);
  expect((await again.exited).stdout).toMatch(
    /a.csv:3: The row has 2 cells.*\n10,202 rows in 1 file: [\d,]+ new, 0 changed, [\d,]+ unchanged, 1 held/,
  );
  expect(await pipeline.balances()).toEqual({ 'c0 EUR': '-51', 'c1 EUR': '-51' });
  expect(await one('SELECT count(*) FROM transaction_history')).toBe(String(ROWS + 2));
  expect(await one("SELECT net FROM revenue_windows WHERE window_size = '1d'")).toBe('102.00');
  expect(await pipeline.trueup('dlq', 'list')).toMatch(/a.csv:3[^]*1 dead letter\./);
});

test('with files alone, the checks need no source, and still see what is wrong', async () => {
  await pipeline.ledger.query('UPDATE customer_balances SET current_balance = 0');
  expect(await pipeline.reconcile('--all', '--repair')).toMatchObject({
    code: 0,
    status: 'within_tolerance',
    totals: [{ day: '2026-03-04', realtime: '102.00', batch: '102.00' }],
    findings: [{ kind: 'held', source_table: 'payouts' }],
    repair: { projections_rebuilt: ['customer_balances'] },
  });
  await pipeline.trueup('dlq', 'discard', '--all', '--note', 'A footer');
  expect(await pipeline.trueup('period', 'close', '2026-03')).toMatch(/closed/i);
});

test('with files alone, the services are ready and nothing waits for a stream', async () => {
  const services = pipeline.spawn('run');
  expect(await pipeline.trueup('connector', 'apply')).toContain('no connector');
  await pipeline.wait();
  await services.ready();
  expect(await services.stop()).toMatchObject({ code: 0 });
});
