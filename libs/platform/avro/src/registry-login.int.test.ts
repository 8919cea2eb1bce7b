import { describeError } from '@trueup/errors';
import { startStandIn } from '@trueup/testing';
import { SchemaRegistry } from '.';

const SCHEMA = { type: 'record', name: 'Value', fields: [{ name: 'id', type: 'long' }] };
const MESSAGES = [{ value: Buffer.from([0, 0, 0, 0, 1, 2]) }];
let server;

beforeAll(async () => {
  server = await startStandIn(({ headers }) => ({
    headers: { 'content-type': 'application/json' },
    ...(headers.authorization === `Basic ${btoa('ann:p@ss/word')}`
      ? { status: 200, body: JSON.stringify({ schema: JSON.stringify(SCHEMA) }) }
      : { status: 401, body: '{"error_code":401,"message":"Unauthorized"}' }),
  }));
});
afterAll(() => server.close());

const registryAs = (login) => new SchemaRegistry(server.url.replace('//', `//${login}@`));

test('the login in the URL goes as basic auth', async () => {
  const registry = registryAs('ann:p%40ss%2Fword');
  await registry.fetchFor(MESSAGES);
  expect(registry.schemaOf(1)).toHaveProperty('decode');
});

test('a wrong one is a reason to wait, which says so without the password', async () => {
  const reason = await registryAs('ann:mistaken').fetchFor(MESSAGES).catch(describeError);
  expect(reason).toContain('It refuses the login');
  expect(reason).not.toContain('mistaken');
});
