import { billing, eventually, TestPipeline } from '@trueup/testing';

// The long form needs a quiet machine: RECONCILE_RUNS=100 npm test -- under-load

const isLong = process.env.RECONCILE_RUNS !== undefined;
const RUNS = Number(process.env.RECONCILE_RUNS ?? 5);
const LEAST_RATE = 1_000;
// A busy machine cannot apply the long form's rate. The backlog would grow until a run timed out.
const RATE = isLong ? 1.1 * LEAST_RATE : 200;
const TIMEOUT_MS = 240_000 + RUNS * 120_000;

let pipeline;

beforeAll(async () => {
  pipeline = await TestPipeline.create(billing());
  await pipeline.trueup('generate', '--duration', '0', '--backfill-days', '30');
  await pipeline.start();
});
afterAll(() => pipeline.close());

/** Row changes, as the source's own statistics count them. */
async function written() {
  const { rows } = await pipeline.source.query(
    `SELECT sum(n_tup_ins + n_tup_upd + n_tup_del)::float8 AS changes, extract(epoch FROM now())::float8 AS at
     FROM pg_stat_user_tables WHERE schemaname = 'billing'`,
  );
  return rows[0];
}

test(
  `${RUNS} runs in a row match at the first cut, while the source is written to`,
  async () => {
    const idle = await written();
    const workload = pipeline.spawn('generate', '--rate', String(RATE), '--seed', '11');
    await eventually(async () =>
      expect((await written()).changes).toBeGreaterThan(idle.changes + RATE),
    );

    const start = await written();
    const runs = [];
    while (runs.length < RUNS) {
      const run = await pipeline.reconcile('--all');
      expect(run.reason).toBeUndefined();
      expect(run).toMatchObject({ status: 'match', code: 0, cuts: 1, findings: [] });
      runs.push(run);
    }
    const end = await written();
    expect((await workload.stop()).code).toBe(0);

    expect(new Set(runs.map(({ position }) => position)).size).toBe(RUNS);
    expect(pipeline.pager.events()).toEqual([]);
    const old = await pipeline.ledger.query(
      `SELECT FROM transaction_history WHERE is_reversal AND occurred_at < now() - interval '2 days' LIMIT 1`,
    );
    expect(old.rowCount).toBe(1);
    if (!isLong) return;

    const rate = Math.round((end.changes - start.changes) / (end.at - start.at));
    const slowest = (name) => Math.max(...runs.map((run) => run[name]));
    console.log({
      runs: RUNS,
      rate,
      changes: end.changes,
      slowestFenceMs: slowest('fence_ms'),
      slowestCompareMs: slowest('compare_ms'),
    });
    expect(rate).toBeGreaterThanOrEqual(LEAST_RATE);
  },
  TIMEOUT_MS,
);
