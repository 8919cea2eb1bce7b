import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startLocalStack, startPostgres } from '@trueup/local-stack';
import { sleep } from '@trueup/retry';
import {
  billing,
  compareWithBilling,
  eventually,
  serverVictim,
  serviceVictim,
  TestPipeline,
} from '@trueup/testing';

// `npm run chaos` raises these.
const FAULTS = Number(process.env.CHAOS_FAULTS ?? 9);
const CHANGES = Number(process.env.CHAOS_CHANGES ?? 30_000);
const RATE = process.env.CHAOS_RATE ?? '200';
// The longest outlasts a consumer's session, and the timeout of those who wait for its locks.
const FREEZES_MS = [3_000, 17_000, 1_000, 6_000];

const dir = mkdtempSync(join(tmpdir(), 'trueup-chaos-'));
let servers = [];
let pipeline, stopSampling;

afterAll(async () => {
  await stopSampling?.();
  await pipeline?.close();
  for (const server of servers) await server.stop();
  rmSync(dir, { recursive: true, force: true });
});

const one = async (sql) => Object.values((await pipeline.ledger.query(sql)).rows[0])[0];
const countChanges = async () =>
  Number(
    await one(
      "SELECT coalesce(sum(next_offset), 0) FROM kafka_offsets WHERE topic LIKE '%.billing.%'",
    ),
  );

/** One statement, so one snapshot. */
const UNBALANCED = `
  SELECT count(*)::integer FROM (
    SELECT FROM (SELECT customer_id, currency, amount FROM transaction_history
                 UNION ALL SELECT customer_id, currency, -current_balance FROM customer_balances) sides
    GROUP BY customer_id, currency HAVING sum(amount) <> 0) unbalanced`;

function sampleLedger() {
  const samples = [];
  let isWanted = true;
  const done = (async () => {
    while (isWanted) {
      // A ledger that is down gives no snapshot to check.
      await one(UNBALANCED).then(
        (count) => samples.push(count),
        () => undefined,
      );
      await sleep(2_000);
    }
  })();
  return () => ((isWanted = false), done.then(() => samples));
}

/** Until a change made after this moment has come all the way through. */
async function awaitRecovery() {
  const now = new Date().toISOString();
  const sql = `SELECT count(DISTINCT topic || partition)::integer FROM kafka_offsets
               WHERE topic LIKE '%.billing.payments' AND source_committed_at > '${now}'`;
  try {
    await eventually(async () => expect(await one(sql)).toBe(4), 120_000);
  } catch (cause) {
    const { stdout, stderr } = await pipeline.attempt('wait', '--timeout', '5');
    throw new Error(`Changes no longer reach the ledger. trueup wait says: ${stdout}${stderr}`, {
      cause,
    });
  }
}

test(
  `the ledger ends equal to the source after ${FAULTS} faults over ${CHANGES} changes`,
  async () => {
    servers = await Promise.all(
      ['source', 'ledger'].map((name) => startPostgres({ dir: join(dir, name) })),
    );
    // A stack of its own, since other tests are using the shared one.
    const stack = join(dir, 'stack');
    const { signal } = new AbortController();
    servers.push(
      await startLocalStack({ dir: stack, ports: 'free', avro: true, signal, onProgress() {} }),
    );
    Object.assign(process.env, servers[2].env);
    const { config, sql } = billing();
    pipeline = await TestPipeline.create({
      config: { ...config, reconcile: { every: '30s' } },
      sql,
      avro: true,
      sourceServer: servers[0].url,
      ledgerServer: servers[1].url,
    });
    await pipeline.trueup('generate', '--duration', '0', '--backfill-days', '30');
    await pipeline.trueup('connector', 'apply');

    const services = [
      serviceVictim('projector 1', pipeline, 'projector'),
      serviceVictim('projector 2', pipeline, 'projector'),
      serviceVictim('aggregator', pipeline, 'aggregator'),
      serviceVictim('reconciler', pipeline, 'reconciler'),
    ];
    const victims = [
      ...services,
      serverVictim('Kafka', stack, 'kafka'),
      serverVictim('registry', stack, 'registry'),
      serverVictim('Connect', stack, 'connect'),
      serverVictim('ledger Postgres', join(dir, 'ledger'), 'postgres'),
      serverVictim('source Postgres', join(dir, 'source'), 'postgres'),
    ];
    // A task that fails in its first snapshot takes another, and never sends the deletes in between.
    await pipeline.wait();
    const workload = pipeline.spawn('generate', '--rate', RATE, '--seed', '11');
    stopSampling = sampleLedger();
    const startMs = Date.now();
    await awaitRecovery();

    // The number of victims is odd, so each is killed in one round and frozen in the next.
    for (let fault = 0; fault < FAULTS; fault++) {
      const victim = victims[fault % victims.length];
      const freezeMs = fault % 2 === 1 && FREEZES_MS[((fault + 1) / 2) % FREEZES_MS.length];
      const faultMs = Date.now();
      await (freezeMs ? victim.freeze(freezeMs) : victim.kill());
      await awaitRecovery();
      const what = freezeMs
        ? `froze ${victim.name} for ${freezeMs / 1000} s`
        : `killed ${victim.name}`;
      process.stdout.write(
        `${fault + 1}. ${what}; flowing after ${Math.round((Date.now() - faultMs) / 1000)} s\n`,
      );
    }
    await eventually(
      async () => expect(await countChanges()).toBeGreaterThanOrEqual(CHANGES),
      3_600_000,
    );
    const { stdout } = await workload.stop();
    await pipeline.wait();
    const samples = await stopSampling();

    const { balances, windows, differences } = await compareWithBilling(
      pipeline.source,
      pipeline.ledger,
    );
    const runs = await one(
      'SELECT json_object_agg(status, count) FROM (SELECT status, count(*) FROM reconciliation_runs GROUP BY 1) runs',
    );
    const figures = {
      faults: FAULTS,
      workload: stdout.trim(),
      messages: await countChanges(),
      entries: await one('SELECT count(*) FROM transaction_history'),
      snapshots: samples.length,
      balances,
      windows,
      differences: differences.length,
      runs,
      seconds: Math.round((Date.now() - startMs) / 1000),
    };
    process.stdout.write(`${JSON.stringify(figures)}\n`);

    expect(differences.slice(0, 20)).toEqual([]);
    expect(balances).toBeGreaterThan(50);
    expect(new Set(samples)).toEqual(new Set([0]));
    expect(await one('SELECT count(*) FROM dead_letters')).toBe('0');
    expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match' });
    expect(Object.keys(runs).filter((status) => status !== 'inconclusive')).toEqual(['match']);
    // An outage may page as an outage, but never as damage.
    const damage = pipeline.pager
      .events()
      .filter(({ dedup_key }) => !/(stalled|unavailable|inconclusive)$/.test(dedup_key));
    expect(damage).toEqual([]);
    for (const service of services) await service.ready();
  },
  600_000 + FAULTS * 60_000 + CHANGES,
);
