import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Watchdog } from '@trueup/host';
import { startPostgres } from '@trueup/local-stack';
import { readHealth } from '@trueup/monitoring';
import { openDatabase } from '@trueup/postgres';
import {
  allResolved,
  countRows,
  eventually,
  items,
  paged,
  stopConnector,
  tellConnector,
  withPipeline,
} from '@trueup/testing';

const ALL = ['projector', 'aggregator', 'reconciler'];

/** A lost footing shows against a commit's position, which the stream gives from its second on. */
const hasSourceIdentity = (pipeline) =>
  eventually(async () =>
    expect(await countRows(pipeline, 'kafka_offsets WHERE source_commit_lsn > 0')).not.toBe(0),
  );

/** On the shared server, making a slot waits for any other test's open transaction. */
async function withOwnSource(options, run) {
  const dir = mkdtempSync(join(tmpdir(), 'trueup-source-'));
  const server = await startPostgres({ dir });
  try {
    await withPipeline({ ...options, sourceServer: server.url }, run);
  } finally {
    await server.stop();
    rmSync(dir, { recursive: true, force: true });
  }
}

/** Moves the last change an hour back, and has a watchdog that has watched for that hour judge it. */
async function expectIdlenessToPass(pipeline) {
  const { ledger, config } = pipeline.context();
  const { rows } = await ledger.query(
    `UPDATE kafka_offsets SET advanced_at = advanced_at - interval '1 hour'
     WHERE topic LIKE '%items' RETURNING now() + interval '2 s' AS later`,
  );
  // Heartbeats go on by themselves, and they alone.
  const moved = (since) => `kafka_offsets WHERE advanced_at > ${since}`;
  await eventually(async () =>
    expect(await countRows(pipeline, moved(`'${rows[0].later}'`))).toBe(1),
  );
  expect(
    await countRows(pipeline, `${moved("now() - interval '1 hour'")} AND topic LIKE '%items'`),
  ).toBe(0);

  const [watchdog, health] = [new Watchdog(config), await readHealth(ledger, config)];
  watchdog.judge(health, Date.now() - 3_600_000);
  expect(watchdog.judge(health)).toEqual({
    causes: expect.arrayContaining(['pipeline_stalled', 'follower_stalled']),
    firing: [],
  });
}

test('a stopped connector pages as stale, though Kafka shows no lag', () =>
  withPipeline(items({ alerts: { stale_after: '6s' } }), async (pipeline) => {
    await pipeline.source.query('INSERT INTO items VALUES (1, 10)');
    const services = await pipeline.start();
    await stopConnector(pipeline);
    await pipeline.source.query('INSERT INTO items VALUES (2, 20)');
    pipeline.spawn('run', 'reconciler');

    expect((await paged(pipeline, 'pipeline_stalled')).payload.summary).toContain('is stale');
    // A slow start pages too, and then the gauge may not have been set since the snapshot.
    await eventually(async () =>
      expect((await services.get('/metrics')).body).toContain(
        `trueup_consumer_lag_messages{topic="${pipeline.name}.public.items"} 0\n`,
      ),
    );

    await pipeline.trueup('connector', 'apply');
    await pipeline.wait();
    expect(await pipeline.balances()).toEqual({ 'ann USD': '30' });
    await allResolved(pipeline);
  }));

test('first start, idleness, restarts, replays and a snapshot raise no alert', () =>
  withOwnSource(items(), async (pipeline) => {
    const { source, ledger, name } = pipeline;
    const valueOf = async (db, sql) => Object.values((await db.query(sql)).rows[0])[0];
    await source.query('INSERT INTO items VALUES (1, 10), (2, 20)');
    const first = await pipeline.start(ALL);
    for (const amount of [11, 12, 13])
      await source.query(`UPDATE items SET amount = ${amount} WHERE id = 1`);

    await pipeline.wait();
    await expectIdlenessToPass(pipeline);

    await first.stop('SIGKILL');
    await stopConnector(pipeline);
    await source.query('INSERT INTO items VALUES (3, 30)');
    await tellConnector(pipeline, 'resume');
    // As after a night with every service down, and with all that Kafka has still to be read again.
    await ledger.query(
      `UPDATE kafka_offsets SET advanced_at = now() - interval '8 hours', next_offset = 0, last_timestamp = NULL`,
    );
    const services = pipeline.spawn('run', ...ALL);
    await source.query(
      `INSERT INTO trueup_cdc.${name}_signal VALUES ('1', 'execute-snapshot', $1)`,
      [JSON.stringify({ type: 'incremental', 'data-collections': ['public.items'] })],
    );
    const read = `SELECT sum(next_offset)::integer FROM kafka_offsets WHERE topic LIKE '%items'`;
    await eventually(async () => expect(await valueOf(ledger, read)).toBeGreaterThanOrEqual(9));
    await source.query('DELETE FROM items WHERE id = 2');
    await pipeline.wait();
    await services.ready();

    expect(await pipeline.balances()).toEqual({ 'ann USD': '43' });
    expect((await ledger.query('SELECT summary FROM alerts')).rows).toEqual([]);
    expect(pipeline.pager.events()).toEqual([]);
  }));

test('after a lost slot the leftover row is named, never doubled, and repaired', () =>
  withPipeline(items(), async (pipeline) => {
    await pipeline.source.query('INSERT INTO items VALUES (1, 10), (2, 20)');
    await pipeline.start(ALL);
    await hasSourceIdentity(pipeline);
    // So that the first scheduled run, which covers everything, does not page for the row as well.
    await eventually(async () =>
      expect(await countRows(pipeline, 'reconciliation_runs')).not.toBe(0),
    );
    await stopConnector(pipeline);
    await pipeline.source.query('SELECT pg_drop_replication_slot($1)', [pipeline.name]);
    await pipeline.source.query('DELETE FROM items WHERE id = 2');
    await tellConnector(pipeline, 'resume');

    const { payload } = await paged(pipeline, 'slot_lost');
    expect(payload.custom_details.next_step).toContain('trueup reconcile --all --repair');
    await pipeline.wait();
    expect(await pipeline.balances()).toEqual({ 'ann USD': '30' });
    expect(await countRows(pipeline, 'transaction_history')).toBe(2);
    expect(await pipeline.reconcile('--all')).toMatchObject({
      status: 'mismatch',
      findings: [{ source_table: 'public.items', source_key: '2', kind: 'extra' }],
    });

    expect(await pipeline.reconcile('--all', '--repair')).toMatchObject({ status: 'match' });
    expect(await pipeline.balances()).toEqual({ 'ann USD': '10' });
    await allResolved(pipeline);
  }));

test('a move to a server with lower LSNs pages, and a resync makes it exact', async () => {
  const dirs = [0, 1].map(() => mkdtempSync(join(tmpdir(), 'trueup-source-')));
  const run = async (url, ...statements) => {
    const db = openDatabase(url);
    for (const sql of statements) await db.query(sql);
    await db.end();
  };
  // Both servers answer at one address, as they would behind a DNS name.
  const addOwner = ({ url }) => run(url, "CREATE ROLE owner SUPERUSER LOGIN PASSWORD 'moving'");
  let server = await startPostgres({ dir: dirs[0] });
  try {
    const address = Object.assign(new URL(server.url), { username: 'owner', password: 'moving' });
    await addOwner(server);
    await run(
      server.url,
      ...Array(4).fill('CREATE TABLE t (); DROP TABLE t; SELECT pg_switch_wal()'),
    );

    await withPipeline({ ...items(), sourceServer: address.href }, async (pipeline) => {
      const { source, env } = pipeline;
      const walEnd = async () =>
        BigInt((await source.query("SELECT pg_current_wal_lsn() - '0/0' AS lsn")).rows[0].lsn);
      const services = await pipeline.start(ALL);
      await source.query('INSERT INTO items VALUES (1, 10), (2, 20), (3, 30)');
      await pipeline.wait();
      await hasSourceIdentity(pipeline);
      const before = await walEnd();

      await server.stop();
      server = await startPostgres({ dir: dirs[1], port: Number(address.port) });
      await addOwner(server);
      await run(server.url, `CREATE DATABASE ${new URL(env.TRUEUP_SOURCE_URL).pathname.slice(1)}`);
      await source.query(`${items().sql}; INSERT INTO items VALUES (1, 11), (3, 30), (4, 40)`);

      const { payload } = await paged(pipeline, 'lsn_reset');
      expect(payload.custom_details.next_step).toBe('trueup resync');
      await pipeline.trueup('resync');
      expect(await pipeline.balances()).toEqual({ 'ann USD': '81' });

      await source.query('UPDATE items SET amount = 35 WHERE id = 3');
      await pipeline.wait();
      expect(await walEnd()).toBeLessThan(before);
      expect(await pipeline.balances()).toEqual({ 'ann USD': '86' });
      expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match' });
      await allResolved(pipeline);
      await services.ready();
    });
  } finally {
    await server.stop();
    for (const dir of dirs) rmSync(dir, { recursive: true, force: true });
  }
});
