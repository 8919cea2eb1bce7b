import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packageFile } from '@trueup/process';
import {
  billing,
  compareWithBilling,
  eventually,
  Neighbour,
  TestPipeline,
  TrueupProcess,
} from '@trueup/testing';
import { parse } from 'yaml';
import { SERVICES } from '../src/commands/run';

// No container is started. Compose resolves the file, and our commands in it run as plain processes.

const IMAGE = 'infra/Dockerfile';
const { services } = parse(
  execFileSync('docker-compose', ['--profile', 'monitoring', 'config'], {
    cwd: packageFile(),
    encoding: 'utf8',
  }),
);
const all = Object.values(services);
const ours = SERVICES.map(({ name }) => name).filter((name) => name in services);
const read = (path) => readFileSync(packageFile(path), 'utf8');

test('every image is pinned, and Kafka and Debezium are the versions that the tests run on', () => {
  const built = all.flatMap(({ build }) => (build ? [read(build.dockerfile)] : []));
  const bases = [...built.join('\n').matchAll(/^FROM (\S+)/gm)].map(([, image]) => image);
  const images = [...bases, ...all.flatMap(({ image }) => image ?? [])];
  expect(images.filter((image) => !/:v?\d+\.\d+/.test(image))).toEqual([]);

  const tested = (part) => read('infra/local-stack/pom.xml').match(`<${part}.version>(.+?)<`)[1];
  expect(images).toContain(`apache/kafka:${tested('kafka')}`);
  expect(images).toContain(`quay.io/debezium/connect:${tested('debezium')}`);
});

test('every port is on loopback, and every mounted file exists', () => {
  const ports = all.flatMap(({ ports = [] }) => ports);
  expect(ports.filter((port) => !String(port.host_ip ?? port).startsWith('127.0.0.1'))).toEqual([]);
  const sources = all.flatMap(({ volumes = [] }) =>
    volumes.map((one) => one.source ?? one.split(':')[0]),
  );
  expect(sources).toContain(packageFile('trueup.yaml'));
  expect(sources.filter((path) => path.startsWith('/') && !existsSync(path))).toEqual([]);
});

test('every address that the services or Prometheus are given is that of a service', () => {
  const given = [
    ...Object.values(services.projector.environment),
    read('infra/prometheus/prometheus.yml'),
  ];
  const hosts = [...given.join(' ').matchAll(/([a-z]+):\d{4}\b/g)].map(([, host]) => host);
  expect(Object.keys(services)).toEqual(expect.arrayContaining(hosts));
  expect(hosts).toEqual(expect.arrayContaining(ours));
});

test('the commands, run in the order of depends_on, pass their health checks and keep the books', async () => {
  const pipeline = await TestPipeline.create({ config: billing().config, avro: true });
  const redis = await Neighbour.start('redis-server', (port) => [
    ...['--bind', '127.0.0.1', '--port', String(port), '--dir', pipeline.dir],
    ...services.redis.command.slice(1),
  ]);
  // Each variable that the file sets, with the test stack's address in place of the container's.
  const native = {
    ...pipeline.env,
    TRUEUP_REDIS_URL: `redis://127.0.0.1:${redis.port}`,
    TRUEUP_LAKE_URL: join(pipeline.dir, 'lake'),
  };
  const processes = {};
  const started = {};
  const start = (name) => (started[name] ??= startAfterOthers(name));

  async function startAfterOthers(name) {
    const { build, command, depends_on = {}, environment, healthcheck, restart } = services[name];
    if (build?.dockerfile !== IMAGE) return;
    await Promise.all(Object.keys(depends_on).map(start));
    const env = {
      ...Object.fromEntries(
        Object.entries(environment).map(([key, value]) => [key, native[key] ?? value]),
      ),
      TRUEUP_CONFIG: native.TRUEUP_CONFIG,
      TRUEUP_PORT: '0',
    };
    const running = (processes[name] = new TrueupProcess(command, env, pipeline.dir));
    if (!restart) expect(await running.exited).toMatchObject({ code: 0 });
    if (!healthcheck) return;
    const [, program, ...args] = healthcheck.test;
    await running.ready();
    const [, TRUEUP_PORT] = /"port":(\d+)/.exec(running.stdout);
    const options = { env: { ...process.env, ...env, TRUEUP_PORT } };
    await eventually(() => promisify(execFile)(program, args, options));
  }

  try {
    await pipeline.ledger.query('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
    await Promise.all(ours.map(start));
    // A task that fails in its first snapshot takes another, and never sends the deletes in between.
    await pipeline.wait();
    await start('demo-workload');
    await eventually(async () => {
      const streamed = 'SELECT FROM transaction_history WHERE source_xid IS NOT NULL LIMIT 1';
      expect((await pipeline.ledger.query(streamed)).rowCount).toBe(1);
    });
    expect(await processes['demo-workload'].stop()).toMatchObject({ code: 0 });
    await pipeline.wait();
    const { balances, differences } = await compareWithBilling(pipeline.source, pipeline.ledger);
    expect(balances).toBeGreaterThan(0);
    expect(differences).toEqual([]);
  } finally {
    await Promise.all(Object.values(processes).map((one) => one.stop('SIGKILL')));
    await redis.kill();
    await pipeline.close();
  }
});
