import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { applyConnector, KafkaConnect } from '@trueup/connector';
import { TestKafka } from '@trueup/kafka/testing';
import { eventually, items, TestPipeline } from '@trueup/testing';
import { check, said } from './doctor.fixture';

const [USER, PASSWORD] = ['reader', 'p@ss:word'];

/** The stack's registry, behind basic auth. */
async function startGuard(registry) {
  const login = `Basic ${Buffer.from(`${USER}:${PASSWORD}`).toString('base64')}`;
  const server = createServer((incoming, response) => {
    const { method, headers, url: path } = incoming;
    if (headers.authorization !== login) return response.writeHead(401).end();
    const onward = request(new URL(path, registry), { method, headers }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(onward.on('error', () => response.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = Object.assign(new URL(registry), { username: USER, password: PASSWORD });
  url.port = server.address().port;
  return { url: url.href, close: () => server.close().closeAllConnections() };
}

let pipeline, guard;
beforeAll(async () => {
  const { config, sql } = items();
  pipeline = await TestPipeline.create({
    avro: true,
    config,
    sql: `${sql}; INSERT INTO items VALUES (1, 10)`,
  });
  guard = await startGuard(pipeline.env.TRUEUP_SCHEMA_REGISTRY_URL);
  pipeline.env.TRUEUP_SCHEMA_REGISTRY_URL = guard.url;
});
afterAll(async () => {
  await pipeline.close();
  guard.close();
});

const usePasswords = (passwords) => pipeline.configure(items({ connector: { passwords } }).config);

test('a password in the place of a reference is refused, and not shown', async () => {
  usePasswords({ source: 'hunter2' });
  const advice = said(await check(pipeline, 'configuration'));
  expect(advice).toContain("must refer to one of Connect's config providers");
  expect(advice).not.toContain('hunter2');
});

test('a provider that Connect lacks is named', async () => {
  usePasswords({ source: '${vault:billing:password}' });
  expect(said(await check(pipeline, 'connector'))).toContain(
    'needs "vault" in its config.providers',
  );
});

test("both passwords come from Connect's file provider, and Connect's API shows neither", async () => {
  const { password } = new URL(pipeline.env.TRUEUP_SOURCE_URL);
  const file = pipeline.write('secrets.properties', `source=${password}\nregistry=${PASSWORD}\n`);
  usePasswords({ source: `\${file:${file}:source}`, registry: `\${file:${file}:registry}` });
  await applyConnector(pipeline.context(), () => undefined);

  const kafka = new TestKafka(pipeline.env.TRUEUP_KAFKA_BROKERS);
  await eventually(async () => {
    const records = await kafka.readAll(`${pipeline.name}.public.items`);
    // Avro's first byte, which the converter can write only once the registry has let it in.
    expect(records.map(({ value }) => value[0])).toEqual([0]);
  });
  const connect = new KafkaConnect(pipeline.env.TRUEUP_CONNECT_URL, pipeline.name);
  const shown = JSON.stringify(await connect.config());
  for (const secret of [password, PASSWORD, encodeURIComponent(PASSWORD)])
    expect(shown).not.toContain(secret);
  expect(await check(pipeline, 'registry')).toMatchObject({ status: 'ok' });
});
