import {
  chmodSync,
  chownSync,
  copyFileSync,
  mkdtempSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dryRunConnector } from '@trueup/connector';
import { startPostgres } from '@trueup/local-stack';
import { eventually, items, makeCertificates, TestPipeline } from '@trueup/testing';
import { check, said } from './doctor.fixture';

// What takes a server's own settings to break, on a Postgres of this file's own.

const dir = mkdtempSync(join(tmpdir(), 'trueup-doctor-'));
const start = () => startPostgres({ dir, alterable: ['wal_level', 'max_replication_slots'] });
let server, pipeline, pem;

beforeAll(async () => {
  [server, pem] = await Promise.all([start(), makeCertificates(dir)]);
  pipeline = await TestPipeline.create({
    ...items({ connector: { max_retained_wal: '10MB' } }),
    sourceServer: server.url,
  });
});
afterAll(async () => {
  await pipeline.close();
  await server.stop();
  rmSync(dir, { recursive: true, force: true });
});

async function run(...statements) {
  for (const sql of statements) await pipeline.source.query(sql);
}
const follow = (faults) => run(...faults.flatMap(({ sql }) => sql.split('\n')));
const createSlot = (name) => `SELECT pg_create_logical_replication_slot('${name}', 'pgoutput')`;
const NEXT_SEGMENT = "SELECT pg_logical_emit_message(false, 'filler', ''), pg_switch_wal()";

async function restart() {
  await server.stop();
  server = await start();
  await eventually(() => run('SELECT'));
}

test('wal_level: as Postgres comes, and with no slot to spare', async () => {
  await run('ALTER SYSTEM SET max_replication_slots = 0');
  await restart();
  const result = await check(pipeline, 'wal_level');
  expect(said(result)).toMatch(/wal_level is replica.\n.*restart[^]*max_replication_slots is 0/);
  expect((await dryRunConnector(pipeline.context())).faults).toEqual(result.failures);

  await follow(result.failures);
  await restart();
  expect(await check(pipeline, 'wal_level')).toMatchObject({ status: 'ok' });
});

test("retained_wal: someone else's abandoned slot is a warning, with the SQL that drops it", async () => {
  await run(createSlot('abandoned'), NEXT_SEGMENT, NEXT_SEGMENT);
  const result = await check(pipeline, 'retained_wal');
  expect(said(result)).toMatch(/slot abandoned keeps [\d.]+ MB of WAL/);
  expect(result.status).toBe('warning');
  await follow(result.warnings);
  expect(await check(pipeline, 'retained_wal')).toMatchObject({ status: 'ok' });
});

test('our slot keeps too much WAL, then is about to be lost, and then is lost', async () => {
  await run(createSlot(pipeline.name));
  expect(await check(pipeline, 'retained_wal')).toMatchObject({ status: 'ok' });
  await run(NEXT_SEGMENT, NEXT_SEGMENT, NEXT_SEGMENT);
  expect(said(await check(pipeline, 'retained_wal'))).toMatch(/keeps .* MB.*\n.*--drop-slot/);

  pipeline.configure(items().config);
  const bound = async () => {
    await run("ALTER SYSTEM SET max_slot_wal_keep_size = '1MB'", 'SELECT pg_reload_conf()');
    return eventually(async () => {
      const result = await check(pipeline, 'retained_wal');
      expect(said(result)).toContain('will be lost at the next checkpoint');
      return result;
    });
  };
  await follow((await bound()).failures);
  await eventually(async () => expect((await check(pipeline, 'retained_wal')).status).toBe('ok'));

  await bound();
  await eventually(async () => {
    await run('CHECKPOINT');
    expect(said(await check(pipeline, 'slot'))).toMatch(/has removed WAL.*\n.*trueup resync/);
  });
});

test("Debezium logs in with the certificates that the source's URL names", async () => {
  const data = join(dir, 'postgres', 'data');
  const { uid, gid } = statSync(data);
  const files = { 'server.crt': pem.cert, 'server.key': pem.key, 'root.crt': pem.ca };
  for (const [name, from] of Object.entries(files)) {
    copyFileSync(from, join(data, name));
    chownSync(join(data, name), uid, gid);
    chmodSync(join(data, name), 0o600);
  }
  chmodSync(pem.key, 0o600);
  const url = new URL(pipeline.env.TRUEUP_SOURCE_URL);
  writeFileSync(
    join(data, 'pg_hba.conf'),
    `host all ${url.username} 127.0.0.1/32 scram-sha-256
     hostssl all carded 127.0.0.1/32 scram-sha-256 clientcert=verify-ca`,
  );
  await run(
    `CREATE USER carded SUPERUSER PASSWORD '${url.password}'`,
    'ALTER SYSTEM SET ssl = on',
    "ALTER SYSTEM SET ssl_ca_file = 'root.crt'",
    'SELECT pg_reload_conf()',
  );
  url.username = 'carded';
  url.search = `sslmode=verify-full&sslrootcert=${pem.ca}&sslcert=${pem.cert}&sslkey=${pem.key}`;
  pipeline.env.TRUEUP_SOURCE_URL = url.href;
  await eventually(async () => expect((await check(pipeline, 'source')).status).toBe('ok'));
  expect(await check(pipeline, 'connector')).toMatchObject({ status: 'ok', failures: [] });

  pipeline.configure(
    items({ connector: { settings: { 'database.sslrootcert': pem.otherCa } } }).config,
  );
  expect(said(await check(pipeline, 'connector'))).toContain('Connect refuses the connector');
});
