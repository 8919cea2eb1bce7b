import { UserError } from '@trueup/errors';
import { type Database, queryOne, queryRows } from '@trueup/postgres';
import { sleep } from '@trueup/retry';
import { createDatabase } from '@trueup/testing';
import { causeDrift } from './cause-drift';
import { createBillingSchema } from './create-billing-schema';
import { generate } from './generate';

const publication = 'Demo pub';
const HISTORY_ONLY = { ratePerSecond: 1, durationSeconds: 0, seed: 1, backfillDays: 2 };

let source: Awaited<ReturnType<typeof createDatabase>>;
let db: Database;

beforeEach(async () => {
  source = await createDatabase();
  db = source.db;
  await createBillingSchema(db);
});
afterEach(() => source.drop());

/** Reads a pgoutput tuple as text, and says where it ends. */
function readTuple(message: Buffer, start: number) {
  const values: (string | null)[] = [];
  let end = start + 2;
  for (let left = message.readInt16BE(start); left > 0; left--) {
    const isText = message.toString('latin1', end, ++end) === 't';
    const length = isText ? message.readInt32BE(end) : 0;
    values.push(isText ? message.toString('utf8', end + 4, end + 4 + length) : null);
    if (isText) end += 4 + length;
  }
  return { values, end };
}

/** The payments as a reader of the slot knows them, by key. */
async function replay(slot: string): Promise<Map<string | null, string>> {
  const messages = await queryRows<{ data: Buffer }>(
    db,
    `SELECT data FROM pg_logical_slot_get_binary_changes(
       $1, NULL, NULL, 'proto_version', '1', 'publication_names', $2)`,
    [slot, `"${publication}"`],
  );
  const payments = new Map<string | null, string>();
  for (const { data } of messages) {
    if (!'IUD'.includes(data.toString('latin1', 0, 1))) continue;
    for (let at = 5; at < data.length;) {
      const { values, end } = readTuple(data, at + 1);
      const [id, customer, , , amount, refundable] = values;
      if (data.toString('latin1', at, at + 1) === 'K') payments.delete(id);
      else payments.set(id, `${customer} ${amount} ${refundable}`);
      at = end;
    }
  }
  return payments;
}

test('a slot misses just the reported changes, while the generator runs on', async () => {
  await db.query(`CREATE PUBLICATION "${publication}" FOR TABLE billing.payments`);
  const { slot } = await queryOne<{ slot: string }>(
    db,
    `SELECT slot_name AS slot FROM pg_create_logical_replication_slot(current_database(), 'pgoutput')`,
  );
  const stop = new AbortController();
  let changes = 0;
  const traffic = generate(db, {
    ...{ ratePerSecond: 20_000, seed: 1, backfillDays: 2, signal: stop.signal },
    onProgress: (soFar) => (changes = soFar),
  });
  async function letTrafficPass(): Promise<void> {
    for (const goal = changes + 4_000; changes < goal;) await Promise.race([traffic, sleep(10)]);
  }

  try {
    const missed = [];
    for (const seed of [1, 2, 3]) {
      await letTrafficPass();
      missed.push(...(await causeDrift(db, { publication, seed })).missed);
    }
    await letTrafficPass();
    stop.abort();
    await traffic;

    const seen = await replay(slot);
    const rows = await queryRows<{ id: string; state: string }>(
      db,
      `SELECT id, concat_ws(' ', customer_id, amount_minor, refundable_minor) AS state
       FROM billing.payments`,
    );
    const actual = new Map<string | null, string>(rows.map(({ id, state }) => [id, state]));
    const keys = [...new Set([...seen.keys(), ...actual.keys()])];
    const differing = keys.filter((key) => seen.get(key) !== actual.get(key));

    expect(missed).toHaveLength(15);
    expect(differing.sort()).toEqual(missed.map(({ key }) => key).sort());
    for (const { table, key, what } of missed) {
      expect(table).toBe('billing.payments');
      expect(seen.has(key)).toBe(!what.includes('new'));
      expect(actual.has(key)).toBe(!what.includes('deleted'));
    }
  } finally {
    stop.abort();
    await traffic.finally(() => db.query('SELECT pg_drop_replication_slot($1)', [slot]));
  }
});

test("each missed payment is large against the day's takings", async () => {
  await db.query(`CREATE PUBLICATION "${publication}" FOR TABLE billing.payments`);
  await generate(db, { ...HISTORY_ONLY, ratePerSecond: 100_000, durationSeconds: 0.2 });
  const { missed } = await causeDrift(db, { publication, seed: 1 });

  const sizes = await queryRows(
    db,
    `SELECT amount_minor * 20 > (SELECT sum(amount_minor) FROM billing.payments
              WHERE currency = missed.currency AND completed_at >= current_date) AS large
     FROM billing.payments AS missed WHERE id = ANY ($1)`,
    [missed.filter(({ what }) => what.includes('new')).map(({ key }) => key)],
  );
  expect(sizes).toEqual([{ large: true }, { large: true }, { large: true }]);
});

test('the table goes back with its column list and row filter', async () => {
  await generate(db, HISTORY_ONLY);
  await db.query(`CREATE PUBLICATION "${publication}"
    FOR TABLE billing.refunds, billing.payments (id, amount_minor) WHERE (id > 7)`);
  const published = () => queryRows(db, 'SELECT * FROM pg_publication_tables ORDER BY tablename');
  const before = await published();

  await causeDrift(db, { publication, seed: 1 });
  expect(await published()).toEqual(before);
});

test.each([
  [undefined, /no publication.*\n.*trueup connector apply/],
  ['TABLE billing.refunds', /not in the publication.*\n.*trueup connector apply/],
  ['ALL TABLES', /cannot be taken out/],
  ['TABLE billing.payments, TABLES IN SCHEMA billing', /cannot be taken out/],
  ['TABLE billing.payments', /no customers/],
])('with a publication for %s and no rows, it says what to do', async (tables, message) => {
  if (tables) await db.query(`CREATE PUBLICATION "${publication}" FOR ${tables}`);
  const drift = causeDrift(db, { publication, seed: 1 });

  await expect(drift).rejects.toThrow(UserError);
  await expect(drift).rejects.toThrow(message);
});
