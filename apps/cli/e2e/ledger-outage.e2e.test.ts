import { openDatabase } from '@trueup/postgres';
import {
  allResolved,
  countRows,
  eventually,
  items,
  paged,
  stackSetting,
  TestPipeline,
} from '@trueup/testing';

let pipeline, services, server, database;
let rows = 0;

beforeAll(async () => {
  pipeline = await TestPipeline.create(items({ alerts: { ledger_down_after: '4s' } }));
  services = await pipeline.start(['projector', 'aggregator', 'reconciler']);
  server = openDatabase(stackSetting('TRUEUP_SOURCE_URL'));
  database = new URL(pipeline.env.TRUEUP_DATABASE_URL).pathname.slice(1);
  await pipeline.ledger.query(
    `CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'No space left'; END $$`,
  );
});
afterAll(async () => {
  await server.end();
  await pipeline.close();
});

const alter = (change) => server.query(`ALTER DATABASE ${database} ${change}`);
const endSessions = () =>
  server.query('SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = $1', [
    database,
  ]);
const pay = () => pipeline.source.query(`INSERT INTO items VALUES (${++rows}, 10, 'payment')`);
const refuseOn = (table) => ({
  refuse: () =>
    pipeline.ledger.query(
      `CREATE TRIGGER refuse BEFORE INSERT OR UPDATE ON ${table} EXECUTE FUNCTION refuse()`,
    ),
  allow: () => pipeline.ledger.query(`DROP TRIGGER refuse ON ${table}`),
  reason: /No space left/,
});

async function expectExact() {
  await pay();
  await pipeline.wait();
  expect(await pipeline.balances()).toEqual({ 'ann USD': String(-10 * rows) });
  const gross = "SELECT sum(gross)::integer AS gross FROM revenue_windows WHERE window_size = '1d'";
  expect((await pipeline.ledger.query(gross)).rows).toEqual([{ gross: 10 * rows }]);
  expect(await countRows(pipeline, 'transaction_history')).toBe(rows);
  expect(await countRows(pipeline, 'dead_letters')).toBe(0);
  await allResolved(pipeline);
  await services.ready();
}

test.each([
  {
    way: 'is read-only, and its read-only sessions outlive that',
    refuse: () => alter('SET default_transaction_read_only = on').then(endSessions),
    allow: () => alter('RESET default_transaction_read_only'),
    reason: /read-only|terminat/,
  },
  {
    way: 'takes no connections',
    refuse: () => alter('ALLOW_CONNECTIONS false').then(endSessions),
    allow: () => alter('ALLOW_CONNECTIONS true'),
    reason: /not currently accepting|terminat/,
  },
  { way: 'refuses money but takes heartbeats', ...refuseOn('customer_balances') },
  { way: 'refuses even offsets', ...refuseOn('kafka_offsets') },
])('a ledger that $way: unready and paged once, then exact', async ({ refuse, allow, reason }) => {
  const pagesBefore = pipeline.pager.events('ledger_unavailable').length;
  await refuse();
  try {
    await pay();
    expect((await paged(pipeline, 'ledger_unavailable')).payload.summary).toMatch(reason);
    expect((await services.get('/readyz')).status).toBe(503);
    expect((await services.get('/healthz')).status).toBe(200);
  } finally {
    await allow();
  }
  await expectExact();
  const pages = pipeline.pager.events('ledger_unavailable').slice(pagesBefore);
  expect(pages.map(({ event_action }) => event_action)).toEqual(['trigger', 'resolve']);
});

test('a ledger that is read-only to new sessions alone loses nothing', async () => {
  await alter('SET default_transaction_read_only = on');
  try {
    await pay();
    // Which of the two happens depends on the sessions that the pool has kept.
    await eventually(async () => {
      const isApplied = (await countRows(pipeline, 'transaction_history')) === rows;
      expect(isApplied || (await services.get('/readyz')).status === 503).toBe(true);
    });
  } finally {
    await alter('RESET default_transaction_read_only');
  }
  await expectExact();
});
