import { wasVisible } from '@trueup/decide';
import { createDatabase } from '@trueup/testing';
import { invisibleSql, readSnapshotPosition } from './visibility';

const [HORIZON, HALF, WRAP] = [2n ** 20n, 2n ** 31n, 2n ** 32n];

let database;

beforeAll(async () => (database = await createDatabase()));
afterAll(() => database.drop());

/** Postgres judges by the whole id. Both forms of our rule get only the 32 bits that Debezium sends. */
async function verdicts(position, changes) {
  const { rows } = await database.db.query(
    `SELECT pg_visible_in_snapshot(whole::text::xid8, $1) AS postgres,
            NOT ${invisibleSql('lsn', 'xid', position)} AS sql, lsn, xid
     FROM unnest($2::bigint[], $3::bigint[]) WITH ORDINALITY changes (lsn, whole, place),
          LATERAL (SELECT whole % ${WRAP} AS xid) streamed
     ORDER BY place`,
    [position.snapshot, changes.map(({ lsn }) => lsn), changes.map(({ xid }) => xid)],
  );
  return {
    postgres: rows.map(({ postgres }) => postgres),
    sql: rows.map(({ sql }) => sql),
    code: rows.map(({ lsn, xid }) => wasVisible(BigInt(lsn), BigInt(xid), position)),
  };
}

test.each([
  ['early in the first epoch', 1_000n],
  ['half way round', HALF + 5n],
  ['with a horizon that ends on the last id', WRAP - HORIZON],
  ['just before a wraparound', WRAP - 5n],
  ['just after a wraparound', WRAP + 10n],
  ['after many wraparounds', 2n ** 60n + 10n],
])('the rule and its SQL agree with Postgres %s', async (_, xmax) => {
  const running = [xmax - 20n, xmax - 3n];
  const position = { lsn: 1_000n, snapshot: `${running[0]}:${xmax}:${running.join()}` };
  const near = Array.from({ length: 60 }, (_, index) => BigInt(index - 30));
  const old = [-HORIZON, -HALF, -HALF - 1n, HORIZON - WRAP];
  const changes = [
    ...[...near, ...old, HORIZON - 1n].map((by) => ({ lsn: 999n, xid: xmax + by })),
    ...[-3n, 0n, HORIZON, HALF, WRAP - 1n, 3n * WRAP].map((by) => ({
      lsn: 1_000n,
      xid: xmax + by,
    })),
  ].filter(({ xid }) => xid > 0n);

  const { postgres, sql, code } = await verdicts(position, changes);
  expect(new Set(postgres)).toEqual(new Set([true, false]));
  expect(sql).toEqual(postgres);
  expect(code).toEqual(postgres);
});

test('they agree with what a real snapshot sees of transactions open around it', async () => {
  const { db } = database;
  await db.query('CREATE TABLE changes (lsn bigint, xid bigint)');
  const insert = `INSERT INTO changes VALUES (pg_current_wal_insert_lsn() - '0/0', pg_current_xact_id()::text::bigint)`;
  const sessions = await Promise.all([db.connect(), db.connect(), db.connect()]);
  const [older, newer, reader] = sessions;
  try {
    await older.query(`BEGIN; ${insert}`);
    await db.query(insert);
    await newer.query(`BEGIN; ${insert}`);
    await reader.query('BEGIN ISOLATION LEVEL REPEATABLE READ');
    const position = await readSnapshotPosition(reader);
    for (const writer of [older, newer]) await writer.query('COMMIT');
    await db.query(insert);

    const all = (await db.query('SELECT * FROM changes ORDER BY xid')).rows;
    expect((await reader.query('SELECT * FROM changes')).rows).toEqual([all[1]]);
    const seen = [false, true, false, false];
    expect(await verdicts(position, all)).toEqual({ postgres: seen, sql: seen, code: seen });
  } finally {
    for (const session of sessions) session.release(true);
  }
});
