import { whileHolding } from '@trueup/postgres';
import { eventually, items, TestPipeline, writeUnseen } from '@trueup/testing';

const TOKEN = 'operator-5d41402a';
const DAY = '2026-03-02';
const MARCH = { from: '2026-03-01', to: '2026-03-03' };

let pipeline, running, url;

async function call(path, body) {
  const response = await fetch(url + path, {
    method: body ? 'POST' : 'GET',
    headers: { authorization: `Bearer ${TOKEN}`, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  const json = await response.json();
  return response.ok ? json : { refused: response.status, ...json };
}

async function calendar() {
  const { days } = await call('/reconciliation/days?from=2026-02-28&to=2026-03-03');
  return days.map(({ status }) => status);
}

beforeAll(async () => {
  pipeline = await TestPipeline.create(
    items({ api: { public_url: 'https://books.example.com/' } }),
  );
  pipeline.env.TRUEUP_API_TOKEN = TOKEN;
  await pipeline.source.query(
    `INSERT INTO items (id, amount, kind, at)
     VALUES (1, 100, 'payment', '2026-03-01T12:00Z'), (2, 40, 'payment', '${DAY}T12:00Z')`,
  );
  running = await pipeline.start(['projector', 'aggregator', 'api']);
  url = /Console and API at ([^"]+)/.exec(running.stdout)[1];
});
afterAll(() => pipeline.close());

test('one port has the health checks, which need no token, and the API, which does', async () => {
  await running.ready();
  for (const path of ['/healthz', '/metrics']) expect((await running.get(path)).status).toBe(200);
  expect((await running.get('/status')).status).toBe(401);
  expect(await call('/status')).toMatchObject({
    connector: { status: 'RUNNING' },
    ledger: { state: 'ok' },
  });
  expect(await call(`/customer?id=${'x'.repeat(70_000)}`)).toMatchObject({ refused: 431 });
});

test('drift turns its day red and pages with a link, and a previewed repair turns it green', async () => {
  await writeUnseen(pipeline, 'items', 'UPDATE items SET amount = 45 WHERE id = 2');

  const run = await call('/reconciliation/runs', { ...MARCH, by: 'dee' });
  expect(run).toMatchObject({ status: 'mismatch', requested_by: 'dee (api operator)' });
  expect(await calendar()).toEqual(['not_checked', 'match', 'mismatch', 'match']);
  const finding = { source_key: '2', kind: 'different', fields: ['amount'] };
  expect(await call(`/reconciliation/days/${DAY}`)).toMatchObject({
    totals: [{ realtime: '40.00', batch: '45.00', difference: '-5.00' }],
    findings: [finding],
  });
  expect(await call(`/reconciliation/runs/${run.id}/findings`)).toMatchObject({
    findings: [finding],
  });
  await eventually(() =>
    expect(pipeline.pager.events('books_differ')[0].links[0].href).toBe(
      `https://books.example.com/#/reconciliation/${DAY}`,
    ),
  );

  const [alert] = (await call('/alerts?state=open')).alerts;
  const accept = () => call(`/alerts/${alert.id}/accept`, { note: 'Known', by: 'dee' });
  expect(await accept()).toMatchObject({ state: 'accepted', note: 'Known' });
  expect(await accept()).toMatchObject({ refused: 409 });

  const preview = await call('/reconciliation/repairs', { ...MARCH, dry_run: true });
  expect(preview.repair).toMatchObject({ dry_run: true, rows_reread: 1, entries: 2 });
  expect(await pipeline.balances()).toEqual({ 'ann USD': '-140' });

  const repaired = await call('/reconciliation/repairs', { ...MARCH, dry_run: false, by: 'eli' });
  expect(repaired.status).toBe('match');
  expect(await pipeline.balances()).toEqual({ 'ann USD': '-145' });
  expect(await calendar()).toEqual(['not_checked', 'match', 'match', 'match']);
  const [latest] = (await call('/customer/statement?id=ann')).entries;
  expect(latest.origin).toMatchObject({ kind: 'repair', requested_by: 'eli (api operator)' });
  const { runs, next } = await call('/reconciliation/runs?limit=3');
  expect(runs.map(({ status }) => status)).toEqual(['match', 'mismatch', 'mismatch']);
  expect((await call(`/reconciliation/runs?after=${next}`)).runs).toMatchObject([{ id: run.id }]);
});

test('of two reconciliations at once, one is refused', async () => {
  // The lock keeps the first from ending before the second has arrived.
  const calls = await whileHolding(pipeline.ledger, 'reconciliation', async () => {
    const both = [1, 2].map(() => call('/reconciliation/runs', MARCH));
    await Promise.race(both);
    return both;
  });
  const answers = await Promise.all(calls);
  expect(answers.map(({ status }) => status).sort()).toEqual([409, 'match']);
});

test('a dead letter is shown, replayed and discarded', async () => {
  await pipeline.source.query("INSERT INTO items (id, amount, currency) VALUES (3, 1, 'ZZZ')");
  const { id } = await eventually(async () => {
    const { dead_letters } = await call('/dead-letters');
    expect(dead_letters).toMatchObject([{ source_key: '3' }]);
    return dead_letters[0];
  });

  expect((await call(`/dead-letters/${id}`)).message_value).toContain('ZZZ');
  expect(await call('/dead-letters/replay', { ids: [id] })).toMatchObject({ still_held: 1 });
  expect(await call('/dead-letters/discard', { all: true, note: 'A test' })).toEqual({
    discarded: 1,
  });
  expect((await call('/dead-letters')).count).toBe(0);
});

test('each action is audited with who did it, and the token is in no log', async () => {
  const { code, stdout, stderr } = await running.stop();
  expect(code).toBe(0);
  expect(stdout + stderr).not.toContain(TOKEN);

  const { rows } = await pipeline.ledger.query(
    "SELECT DISTINCT action || ': ' || actor AS line FROM audit_log",
  );
  expect(rows.map(({ line }) => line)).toEqual(
    expect.arrayContaining([
      'reconcile: dee (api operator)',
      'accept: dee (api operator)',
      'repair: eli (api operator)',
      'dlq replay: api operator',
      'dlq discard: api operator',
      'api access: api operator',
    ]),
  );
});
