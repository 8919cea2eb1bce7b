import {
  checkDays,
  eventually,
  items,
  named,
  REPAIR,
  TestPipeline,
  writeUnseen,
} from '@trueup/testing';

let pipeline, context, services;

beforeAll(async () => {
  pipeline = await TestPipeline.create(items());
  services = await pipeline.start();
  context = pipeline.context();
});
afterAll(() => pipeline.close());

const miss = (sql) => writeUnseen(pipeline, 'items', sql);
const charge = (id, amount, customer) =>
  `INSERT INTO items VALUES (${id}, ${amount}, 'charge', '${customer}')`;
const rowsOf = async (sql) => (await pipeline.ledger.query(sql)).rows;
const books = () =>
  Promise.all(
    ['transaction_history', 'source_rows', 'customer_balances', 'revenue_windows', 'audit_log'].map(
      (table) => rowsOf(`SELECT stored::text FROM ${table} stored ORDER BY 1`),
    ),
  );

test('a dry run writes nothing, a repair is tied to its run and asker, and a second adds nothing', async () => {
  await pipeline.source.query(`${charge(1, 10, 'ann')}; ${charge(2, 20, 'ann')}`);
  await miss(
    `UPDATE items SET amount = 11 WHERE id = 1; DELETE FROM items WHERE id = 2; ${charge(3, 30, 'ann')}`,
  );
  await pipeline.wait();
  await pipeline.ledger.query('UPDATE customer_balances SET current_balance = 1');

  const before = await books();
  expect(await pipeline.reconcile('--repair', '--dry-run')).toMatchObject({
    code: 1,
    repair: {
      dry_run: true,
      rows_reread: 3,
      entries: 4,
      projections_rebuilt: ['customer_balances'],
    },
  });
  expect(await books()).toEqual(before);

  const { code, status, repair } = await pipeline.reconcile('--repair', '--by', 'fay');
  expect([code, status, await pipeline.balances()]).toEqual([0, 'match', { 'ann USD': '41' }]);
  const entries = await rowsOf(
    `SELECT concat_ws(' ', source_key, amount, actor, run.id, finding ->> 'kind') AS line
     FROM transaction_history JOIN audit_log ON audit_log.id = origin_offset
     JOIN reconciliation_runs run ON run.id = (details ->> 'run')::bigint
     JOIN json_array_elements(report -> 'findings') finding ON finding ->> 'source_key' = source_key
     WHERE origin = 'repair' ORDER BY source_key, amount`,
  );
  expect(entries.map(({ line }) => line)).toEqual([
    `1 -10.00 fay ${repair.run} different`,
    `1 11.00 fay ${repair.run} different`,
    `2 -20.00 fay ${repair.run} extra`,
    `3 30.00 fay ${repair.run} missing`,
  ]);

  const after = await books();
  expect((await checkDays(context, 'all', REPAIR)).status).toBe('match');
  expect(await books()).toEqual(after);
});

test('an old change that arrives after a repair does not undo it, and a newer one wins', async () => {
  await pipeline.source.query(`${charge(4, 10, 'bo')}; ${charge(5, 100, 'bo')}`);
  await miss('UPDATE items SET amount = amount + 1 WHERE id IN (4, 5)');
  const open = await pipeline.source.connect();

  // The repair is held at its first write, while changes pile up behind a projector that has gone.
  const holder = await pipeline.ledger.connect();
  await holder.query('BEGIN; LOCK TABLE audit_log');
  let isRechecking = false;
  let isReleased = false;
  const run = checkDays(context, 'all', {
    ...REPAIR,
    onWaiting: () => (isRechecking = isReleased),
  });
  await eventually(async () =>
    expect(
      await rowsOf(`SELECT FROM pg_locks WHERE relation = 'audit_log'::regclass AND NOT granted`),
    ).toHaveLength(1),
  );
  await services.stop();
  await pipeline.source.query('UPDATE items SET amount = 12 WHERE id = 4');
  await miss('UPDATE items SET amount = 13 WHERE id = 4');
  await open.query('BEGIN; UPDATE items SET amount = 200 WHERE id = 5');
  isReleased = true;
  await holder.query('ROLLBACK').finally(() => holder.release());
  await eventually(() => expect(isRechecking).toBe(true));
  expect((await pipeline.balances())['bo USD']).toBe('114');

  await open.query('COMMIT').finally(() => open.release());
  services = pipeline.spawn('run', 'projector', 'aggregator');
  expect((await run).status).toBe('match');
  await pipeline.wait();
  expect((await pipeline.balances())['bo USD']).toBe('213');
  expect(await rowsOf('SELECT FROM transaction_history WHERE amount = 12')).toEqual([]);
});

describe('on the schedule', () => {
  // Half a day away, so that no night falls during the tests and makes a second full run due.
  const nightly_at = new Date(Date.now() + 12 * 3_600_000).toISOString().slice(11, 16);
  const schedule = (settings) => {
    pipeline.configure(items({ reconcile: { every: '1s', nightly_at, ...settings } }).config);
    return pipeline.spawn('run', 'reconciler');
  };
  const scheduledRuns = () =>
    rowsOf(
      `SELECT status, from_day, started_at, finished_at FROM reconciliation_runs WHERE requested_by = 'schedule' ORDER BY id`,
    );
  const automaticRepairs = () =>
    rowsOf(`SELECT details -> 'rows' AS rows FROM audit_log WHERE actor = 'schedule'`);
  async function afterMoreRuns(count) {
    const { length } = await scheduledRuns();
    await eventually(async () =>
      expect((await scheduledRuns()).length).toBeGreaterThanOrEqual(length + count),
    );
  }

  test('a missed night is made up, two reconcilers take turns, and nothing is repaired unasked', async () => {
    await miss(`${charge(6, 60, 'cy')}; ${charge(7, 70, 'cy')}`);
    await pipeline.ledger.query(
      `UPDATE reconciliation_runs SET started_at = started_at - interval '3 days'`,
    );
    const reconcilers = [schedule(), schedule()];
    await Promise.all(reconcilers.map((one) => one.ready()));
    await afterMoreRuns(2);
    expect(named(await checkDays(context, 'all'))).toEqual(['missing 6', 'missing 7']);
    for (const one of reconcilers) expect((await one.stop()).code).toBe(0);

    const runs = await scheduledRuns();
    expect(runs.map(({ from_day }) => from_day === null)).toEqual(
      runs.map((_, index) => index === 0),
    );
    for (const [index, run] of runs.slice(1).entries()) {
      expect(Date.parse(run.started_at)).toBeGreaterThanOrEqual(
        Date.parse(runs[index].finished_at),
      );
    }
    expect(await automaticRepairs()).toEqual([]);
  });

  test('automatic repair keeps to its cap, and leaves held rows alone', async () => {
    const reconciler = schedule({ auto_repair_max_rows: 1 });
    await afterMoreRuns(1);
    expect(await automaticRepairs()).toEqual([]);

    await miss('DELETE FROM items WHERE id = 7');
    await eventually(async () => expect((await scheduledRuns()).at(-1).status).toBe('match'));
    expect((await pipeline.balances())['cy USD']).toBe('60');

    await pipeline.source.query(`INSERT INTO items VALUES (8, -5, 'payment')`);
    await eventually(async () => expect((await scheduledRuns()).at(-1).status).toBe('mismatch'));
    await afterMoreRuns(1);
    await reconciler.stop();
    expect(await automaticRepairs()).toEqual([{ rows: 1 }]);
  });
});
