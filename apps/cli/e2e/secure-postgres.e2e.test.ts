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
import { startPostgres } from '@trueup/local-stack';
import { openDatabase, queryOne } from '@trueup/postgres';
import {
  eventually,
  items,
  makeCertificates,
  stackSetting,
  TestPipeline,
  TrueupProcess,
} from '@trueup/testing';

const dir = mkdtempSync(join(tmpdir(), 'trueup-tls-'));
let server, pem;

// The user "either" may choose, "carded" must show a certificate, and all others must use TLS.
const ACCESS = `
  host    all either 127.0.0.1/32 scram-sha-256
  hostssl all carded 127.0.0.1/32 scram-sha-256 clientcert=verify-ca
  hostssl all all    127.0.0.1/32 scram-sha-256`;

beforeAll(async () => {
  [server, pem] = await Promise.all([startPostgres({ dir }), makeCertificates(dir)]);
  const data = join(dir, 'postgres', 'data');
  const { uid, gid } = statSync(data);
  for (const [name, from] of Object.entries({
    'server.crt': pem.cert,
    'server.key': pem.key,
    'root.crt': pem.ca,
  })) {
    copyFileSync(from, join(data, name));
    chownSync(join(data, name), uid, gid);
    chmodSync(join(data, name), 0o600);
  }
  writeFileSync(join(data, 'pg_hba.conf'), ACCESS);
  writeFileSync(join(data, 'postgresql.auto.conf'), "ssl = on\nssl_ca_file = 'root.crt'\n");
  const { password } = new URL(server.url);
  const db = openDatabase(server.url);
  await db.query(`CREATE USER either PASSWORD '${password}'; CREATE USER carded PASSWORD '${password}';
                  SELECT pg_reload_conf()`);
  await db.end();
  await eventually(async () => expect(await isEncrypted(urlWith('sslmode=require'))).toBe(true));
});
afterAll(async () => {
  await server?.stop();
  rmSync(dir, { recursive: true, force: true });
});

/** A name in braces stands for that PEM file. */
const urlWith = (query) => `${server.url}?${query.replace(/{(\w+)}/g, (_, name) => pem[name])}`;

async function isEncrypted(url) {
  const db = openDatabase(url);
  const sql = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
  return (await queryOne(db, sql).finally(() => db.end())).ssl;
}

// The certificate is for 127.0.0.1, so "localhost" is the same server under a name that it lacks.
test.each([
  ['', true],
  ['user=either', false],
  ['user=either&sslmode=prefer', true],
  ['user=either&sslmode=require', true],
  ['sslmode=require&sslrootcert={ca}&host=localhost', true],
  ['sslmode=verify-ca&sslrootcert={ca}&host=localhost', true],
  ['sslmode=verify-full&sslrootcert={ca}', true],
  ['user=carded&sslmode=require&sslcert={cert}&sslkey={key}', true],
])('"%s" connects, and TLS is %s', async (query, expected) => {
  expect(await isEncrypted(urlWith(query))).toBe(expected);
});

test.each([
  ['sslmode=disable', 'no encryption'],
  ['sslmode=verify-full', "not trusted. Set the URL's sslrootcert"],
  ['sslmode=verify-ca', 'not trusted'],
  ['ssl=true', 'not trusted'],
  ['sslrootcert=system', 'not trusted'],
  ['sslmode=require&sslrootcert={otherCa}', 'not trusted'],
  ['sslmode=verify-full&sslrootcert={ca}&host=localhost', 'a name that its certificate lists'],
  ['sslmode=verify-full&sslrootcert={ca}.gone', 'sslrootcert names a file that cannot be read'],
  ['sslmode=required', 'unknown sslmode'],
  ['user=carded&sslmode=require', 'requires a valid client certificate'],
  ['password=mistaken', 'password authentication failed'],
])('"%s" is refused with "%s"', async (query, words) => {
  await expect(isEncrypted(urlWith(query))).rejects.toThrow(words);
});

test('a server without TLS will do for "prefer", and not for "require"', async () => {
  const plain = stackSetting('TRUEUP_SOURCE_URL');
  expect(await isEncrypted(`${plain}?sslmode=prefer`)).toBe(false);
  await expect(isEncrypted(`${plain}?sslmode=require`)).rejects.toThrow('does not support SSL');
});

test('the migrations and the schedule use TLS too, from a URL in a file and with no warning', async () => {
  const pipeline = await TestPipeline.create(items());
  const env = { ...pipeline.env, TRUEUP_SOURCE_URL: '', TRUEUP_DATABASE_URL: '' };
  env.TRUEUP_SOURCE_URL_FILE = pipeline.write('source', pipeline.env.TRUEUP_SOURCE_URL);
  env.TRUEUP_DATABASE_URL_FILE = pipeline.write('ledger', urlWith('sslmode=require'));
  const ledger = openDatabase(urlWith('sslmode=require'));
  let services;
  try {
    const migrated = await new TrueupProcess(['migrate'], env, pipeline.dir).exited;
    expect(migrated).toMatchObject({
      code: 0,
      stderr: '',
      stdout: expect.stringContaining('Applied'),
    });

    services = new TrueupProcess(['run', 'reconciler'], env, pipeline.dir);
    await eventually(async () => {
      const { problems } = JSON.parse((await services.get('/readyz')).body);
      await ledger.query('SELECT FROM bullmq.job');
      expect(problems).not.toHaveProperty('schedule');
    });
    expect(await services.stop()).toMatchObject({ code: 0, stderr: '' });
  } finally {
    await services?.stop('SIGKILL');
    await Promise.all([ledger.end(), pipeline.close()]);
  }
});
