import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, hintedItems, ItemEvents, TestPipeline } from '@trueup/testing';
import { serveApi } from './served-api.fixture';

const TOKENS = { TRUEUP_API_TOKEN: 'op-3c1f9a', TRUEUP_API_READ_TOKEN: 'read-77b2e0' };
const OPERATOR = { authorization: 'Bearer op-3c1f9a' };
const READER = { authorization: 'Bearer read-77b2e0' };
const JSON_TYPE = { 'content-type': 'application/json' };

let pipeline, open, locked;

function serve(env = {}, settings = {}, folder = join(pipeline.dir, 'console')) {
  const before = { ...pipeline.env };
  Object.assign(pipeline.env, env);
  pipeline.configure(hintedItems({}, { api: settings }).config);
  const context = pipeline.context();
  for (const name of Object.keys(env)) pipeline.env[name] = before[name];
  return serveApi(context, folder);
}

async function withApi(served, work) {
  const api = await served;
  await work(api).finally(() => api.close());
}

function expectProblem({ status, headers, json }, expected, detail = /./) {
  expect({ status, ...json }).toMatchObject({ detail: expect.stringMatching(detail) });
  expect([status, json.status]).toEqual([expected, expected]);
  expect(headers['content-type']).toMatch(/^application\/problem\+json/);
  expect(headers['x-content-type-options']).toBe('nosniff');
}

beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  await new ItemEvents(pipeline).apply({ id: 1, amount: '5.00' });
  mkdirSync(join(pipeline.dir, 'console'));
  pipeline.write('console/index.html', '<h1>Console</h1>');
  pipeline.write('console/main.js', 'start()');
  const public_url = 'https://books.example.com/';
  open = await serve({}, { public_url });
  locked = await serve(TOKENS, { public_url, allowed_hosts: 'api' });
});
afterAll(async () => {
  await Promise.all([open.close(), locked.close()]);
  await pipeline.close();
});

describe('with tokens', () => {
  test('every route of the OpenAPI document needs one, and every action an operator', async () => {
    const { paths } = (await locked.call('/openapi.json')).json;
    const routes = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => [path.replace(/\{\w+\}/, '1'), method.toUpperCase()]),
    );
    expect(routes.length).toBeGreaterThan(15);

    for (const [path, method] of routes) {
      for (const headers of [{}, { authorization: 'Bearer op-3c1f9' }]) {
        const answer = await locked.call(path, { method, headers });
        expectProblem(answer, 401);
        expect(answer.headers['www-authenticate']).toBe('Bearer');
      }
      if (method !== 'GET') expectProblem(await locked.post(path, {}, READER), 403, /operator/);
    }
  });

  test('each has its role', async () => {
    const roleOf = async (headers) => (await locked.call('/pipeline', { headers })).json.role;
    expect([await roleOf(READER), await roleOf(OPERATOR)]).toEqual(['reader', 'operator']);
    expect((await locked.post('/dead-letters/replay', { all: true }, OPERATOR)).status).toBe(200);
  });

  test("the console's files need none, and may load nothing from elsewhere", async () => {
    const [page, script] = [await locked.call('/'), await locked.call('/main.js')];
    expect([page.text, script.text]).toEqual(['<h1>Console</h1>', 'start()']);
    expect(page.headers['content-security-policy']).toMatch(
      /^default-src 'none'; script-src 'self';/,
    );
  });
});

test('with no token, a caller on loopback is an operator', async () => {
  expect((await open.call('/pipeline')).json).toMatchObject({
    role: 'operator',
    decimals: { JPY: 0, USD: 2, KWD: 3 },
  });
});

test.each([
  [{ TRUEUP_HOST: '0.0.0.0' }, /has no token/],
  [{ TRUEUP_HOST: '::' }, /has no token/],
  [{ TRUEUP_API_TOKEN: 'same', TRUEUP_API_READ_TOKEN: 'same' }, /are the same/],
])('it refuses to start with %j', (env, reason) => expect(serve(env)).rejects.toThrow(reason));

test.each([
  [{ host: 'localhost:8080' }, 200, 200],
  [{ host: '[::1]:8080', origin: 'http://[::1]:8080' }, 200, 200],
  [{ host: 'api:9464' }, 403, 200],
  [{ host: '192.0.2.7' }, 403, 200],
  [{ host: 'books.example.com', origin: 'https://books.example.com' }, 403, 200],
  [{ 'x-forwarded-for': '192.0.2.7' }, 403, 200],
  [{ host: 'rebound.example.net', origin: 'http://rebound.example.net' }, 403, 403],
  [{ host: '127.0.0.1.example.net' }, 403, 403],
  [{ origin: 'https://other.example.net' }, 403, 403],
  [{ origin: 'http://127.0.0.1:1' }, 403, 403],
  [{ origin: 'null' }, 403, 403],
  [{ 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' }, 403, 403],
])('the headers %j get %i with no token, and %i with one', async (headers, without, withOne) => {
  expect((await open.call('/balances', { headers })).status).toBe(without);
  const answer = await locked.call('/balances', { headers: { ...headers, ...READER } });
  expect(answer.status).toBe(withOne);
});

const posted = (body, headers = JSON_TYPE) => ({ method: 'POST', headers, body });

test.each([
  ['/nowhere', {}, 404, /no such route/],
  ['/balances', { method: 'DELETE' }, 404, /no such route/],
  ['/dead-letters/%zz', {}, 400, /not a valid url/],
  ['/%00', {}, 400, /./],
  ['/..%2ftrueup.yaml', {}, 403, /./],
  ['/dead-letters/99999999999999999999', {}, 400, /^id: /],
  ['/balances?limit=1001', {}, 400, /^limit: /],
  ['/balances?curency=USD', {}, 400, /curency/],
  ['/balances?at=2026-02-30', {}, 400, /^at: /],
  ['/balances?after=e30', {}, 400, /^after: /],
  ['/reconciliation/days?from=2020-01-01&to=2026-01-01', {}, 400, /at most 400 days/],
  ['/reconciliation/days?from=2026-01-02&to=2026-01-01', {}, 400, /is after/],
  ['/dead-letters/replay', posted('{'), 400, /JSON/],
  ['/dead-letters/replay', { method: 'POST' }, 400, /either/],
  ['/dead-letters/discard', posted('{"all":true,"note":"a\\u0000"}'), 400, /^note: .*NUL/],
  ['/dead-letters/replay', posted('{}', { 'content-type': 'text/plain' }), 415, /Unsupported/],
  ['/dead-letters/replay', posted(`"${'x'.repeat(70_000)}"`), 413, /too large/],
])('%s gets a problem (case %#)', async (path, call, status, detail) => {
  expectProblem(await open.call(path, call), status, detail);
});

test('past the rate limit even guesses at a token wait', () =>
  withApi(serve(TOKENS, { requests_per_minute: 2 }), async (api) => {
    for (const status of [401, 401]) expectProblem(await api.call('/balances'), status);
    const answer = await api.call('/balances');
    expectProblem(answer, 429, /requests_per_minute/);
    expect(answer.headers['retry-after']).toBeDefined();
  }));

test('a query is cut off at its time limit', () =>
  withApi(serve({}, { query_timeout: '1s' }), async (api) => {
    const blocker = await pipeline.ledger.connect();
    await blocker.query('BEGIN; LOCK customer_balances');
    const answer = await api.call('/balances').finally(() => blocker.release(true));
    expectProblem(answer, 503, /query_timeout/);
  }));

test('a ledger that is away is an outage', () =>
  withApi(serve({ TRUEUP_DATABASE_URL: `${pipeline.env.TRUEUP_DATABASE_URL}_gone` }), async (api) =>
    expectProblem(await api.call('/balances'), 503, /not answering/),
  ));

test('a console that is not built says so', () =>
  withApi(serve({}, {}, join(pipeline.dir, 'nothing')), async (api) =>
    expect((await api.call('/')).text).toMatch(/not built/),
  ));

test('a caller is audited at once, then in summaries, and never with a token', async () => {
  const { rows } = await pipeline.ledger.query('SELECT now()');
  const audited = async () => {
    const sql = 'SELECT actor, details FROM audit_log WHERE at > $1 ORDER BY actor, id';
    return (await pipeline.ledger.query(sql, [rows[0].now])).rows;
  };

  await withApi(serve(TOKENS), async (api) => {
    for (let poll = 0; poll < 20; poll++) await api.call('/customer?id=ann', { headers: READER });
    await api.call('/balances?token=op-3c1f9a', { headers: { authorization: 'Bearer op-3c1f' } });
    await eventually(async () => expect(await audited()).toHaveLength(2));
  });

  const subjects = ['customer ann'];
  expect(await audited()).toMatchObject([
    { actor: 'api reader', details: { requests: { 'GET /customer 200': 1 }, subjects } },
    { actor: 'api reader', details: { requests: { 'GET /customer 200': 19 }, subjects } },
    { actor: 'api stranger', details: { address: '127.0.0.1' } },
  ]);
  expect(JSON.stringify(await audited())).not.toMatch(/op-3c|read-77/);
});
