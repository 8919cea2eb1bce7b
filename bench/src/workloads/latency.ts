import { type Database, queryOne } from '@trueup/postgres';
import { sleep } from '@trueup/retry';
import { type Contender, type Target, whileRunning, withTarget } from '../contenders/contender';
import { trueup } from '../contenders/trueup';
import { percentile, printTable, spread } from '../figures';
import { requireRightBooks, until } from '../race';
import { Stream } from '../stream';
import { withSinkIfAsked, type Workload } from './workload';

const COMMITS_PER_SECOND = 1_000;
const [WARM_UP_SECONDS, MEASURED_SECONDS] = [8, 12];
const PROBE_EVERY_MS = 47;
const WRITERS = 8;

// The probe is one row whose amount counts up, so whoever shows a count shows all before it.
const PROBES: Record<string, Record<string, { sql: string; pollMs: number }>> = {
  TrueUp: {
    balance: {
      sql: `SELECT -current_balance FROM customer_balances WHERE customer_id = 'probe'`,
      pollMs: 4,
    },
    windows: {
      sql: `SELECT sum(gross) FROM revenue_windows WHERE window_size = '1d' AND currency = 'CHF'`,
      pollMs: 25,
    },
  },
  'JDBC sink': { row: { sql: 'SELECT amount FROM mirror WHERE id = 0', pollMs: 4 } },
};

/** Single-row commits at a steady rate. Returns the rate that it kept. */
async function commitSteadily(source: Database, seconds: number): Promise<number> {
  const startMs = performance.now();
  let sent = 0;
  const writer = async () => {
    while (sent < seconds * COMMITS_PER_SECOND) {
      const aheadMs = startMs + (sent++ * 1000) / COMMITS_PER_SECOND - performance.now();
      if (aheadMs > 0) await sleep(aheadMs);
      const text = `INSERT INTO lines SELECT id, 'live', 'c' || id % 4000, 2.55, 'GBP', now() FROM nextval('ids') id`;
      await source.query({ name: 'live', text });
    }
  };
  await Promise.all(Array.from({ length: WRITERS }, writer));
  return (sent * 1000) / (performance.now() - startMs);
}

async function measure(contender: Contender, { source }: Stream, target: Target) {
  await commitSteadily(source, WARM_UP_SECONDS);
  const committedMs: number[] = [];
  const load = { isOver: false };
  const probe = async () => {
    for (; !load.isOver; await sleep(PROBE_EVERY_MS)) {
      await source.query('UPDATE lines SET amount = amount + 1 WHERE id = 0');
      committedMs.push(performance.now());
    }
  };
  const watch = async ([name, { sql, pollMs }]: [string, { sql: string; pollMs: number }]) => {
    const delays: number[] = [];
    for (; !load.isOver || delays.length < committedMs.length; await sleep(pollMs)) {
      const { shown } = await queryOne<{ shown: number }>(
        target.db,
        `SELECT (${sql})::integer AS shown`,
      );
      const seen = committedMs.slice(delays.length, shown - 1);
      delays.push(...seen.map((at) => performance.now() - at));
    }
    return { name, delays };
  };
  const [rate, watched] = await Promise.all([
    commitSteadily(source, MEASURED_SECONDS).finally(() => (load.isOver = true)),
    Promise.all(Object.entries(PROBES[contender.name] ?? {}).map(watch)),
    probe(),
  ]);
  return watched.map((one) => ({ ...one, name: `${contender.name}, ${one.name}`, rate }));
}

const measureOnce = (contender: Contender) =>
  Stream.with({ format: 'Avro' }, async (stream) => {
    await stream.source.query('CREATE SEQUENCE ids');
    await stream.snapshot("VALUES (0, 'live', 'probe', 1, 'CHF', now())");
    return withTarget(contender, (target) =>
      whileRunning(contender, stream, target, async (running) => {
        await until(target, running, [contender.hasBegun]);
        const measured = await measure(contender, stream, target);
        await sleep(1_000);
        await until(target, running, await contender.completion(stream));
        await requireRightBooks(contender, stream, target);
        return measured;
      }),
    );
  });

export const latency: Workload = (options) =>
  withSinkIfAsked(options, async (peers) => {
    const runs: Awaited<ReturnType<typeof measure>> = [];
    for (let run = 0; run < options.runs; run++) {
      for (const contender of [trueup(), ...peers]) runs.push(...(await measureOnce(contender)));
    }
    const rows = [...new Set(runs.map(({ name }) => name))].map((name) => {
      const own = runs.filter((run) => run.name === name);
      const at = (share: number) =>
        spread(
          own.map(({ delays }) => percentile(delays, share)),
          0,
        );
      const rates = own.map(({ rate }) => rate);
      return { '': name, 'p50, ms': at(0.5), 'p95, ms': at(0.95), 'Commits/s': spread(rates, 0) };
    });
    printTable('From a commit in the source until it is visible, in Avro', rows);
  });
