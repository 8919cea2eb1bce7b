import { billing, compareWithBilling, eventually, TestPipeline } from '@trueup/testing';

let pipeline;

beforeAll(async () => {
  const { config, sql } = billing();
  pipeline = await TestPipeline.create({ config: { ...config, reconcile: { every: '2s' } }, sql });
});
afterAll(() => pipeline.close());

const countEntries = async () =>
  Number((await pipeline.ledger.query('SELECT count(*) FROM transaction_history')).rows[0].count);

test('balances and windows equal SQL on the source, though the projector is killed on the way', async () => {
  await pipeline.trueup('generate', '--duration', '0', '--backfill-days', '30');
  await pipeline.trueup('connector', 'apply');
  pipeline.spawn('run', 'aggregator');
  const workload = pipeline.spawn('generate', '--rate', '200', '--seed', '7');

  for (let kills = 0; kills < 2; kills++) {
    const before = await countEntries();
    const projector = pipeline.spawn('run', 'projector');
    await eventually(async () => expect(await countEntries()).toBeGreaterThan(before + 1_000));
    expect((await projector.stop('SIGKILL')).code).toBeNull();
  }
  pipeline.spawn('run', 'projector');
  expect((await workload.stop()).code).toBe(0);
  await pipeline.wait();

  const { balances, windows, differences } = await compareWithBilling(
    pipeline.source,
    pipeline.ledger,
  );
  expect(differences).toEqual([]);
  expect(balances).toBeGreaterThan(50);
  expect(windows).toBeGreaterThan(1_000);
  const { rows } = await pipeline.ledger.query(
    'SELECT bool_or(is_reversal) AS reversals, (SELECT count(*) FROM dead_letters) AS letters FROM transaction_history',
  );
  expect(rows).toEqual([{ reversals: true, letters: '0' }]);
  expect(await pipeline.reconcile('--all')).toMatchObject({
    status: 'match',
    code: 0,
    findings: [],
  });
  expect(pipeline.pager.events()).toEqual([]);
});

test('the scheduled reconciliation pages on drift, and a repair resolves the page', async () => {
  const reconciler = pipeline.spawn('run', 'reconciler');
  await eventually(() => expect(reconciler.stdout).toContain('Reconciliation: match'));

  await pipeline.trueup('generate', '--drift');
  await eventually(() => expect(pipeline.pager.events()).not.toEqual([]));
  expect(pipeline.pager.events()[0]).toMatchObject({
    event_action: 'trigger',
    dedup_key: `trueup/${pipeline.name}/books_differ`,
    payload: {
      summary: expect.stringMatching(/Net revenue on .* in the source, .* apart \([\d.]+%\)/),
    },
  });
  expect(await pipeline.reconcile()).toMatchObject({ status: 'mismatch', code: 1 });

  expect(await pipeline.reconcile('--all', '--repair')).toMatchObject({ status: 'match', code: 0 });
  expect(pipeline.pager.events().at(-1)).toMatchObject({ event_action: 'resolve' });
  expect((await compareWithBilling(pipeline.source, pipeline.ledger)).differences).toEqual([]);
});
