import { openDatabase } from '@trueup/postgres';
import { hintedItems, itemEvent, TestPipeline, writeEvents } from '@trueup/testing';

let pipeline, context;
beforeEach(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  context = pipeline.context();
});
afterEach(() => pipeline.close());

const entryIn = (month) =>
  itemEvent('c', { id: month, amount: '1.00', at: new Date(Date.UTC(2000, month)).toISOString() });
const countIn = async (db) =>
  (await db.query('SELECT count(*)::integer FROM transaction_history')).rows[0].count;

test('a session that lists the months just as one is added does not go on without it', async () => {
  // With many months, a session that has forgotten them is listing them most of the time.
  const known = 60;
  await writeEvents(context, [...Array(known).keys()].map(entryIn));
  const readers = openDatabase(pipeline.env.TRUEUP_DATABASE_URL);
  try {
    for (let month = known; month < known + 40; month++) {
      const sessions = await Promise.all(Array.from({ length: 8 }, () => readers.connect()));
      const listing = sessions.map(async (session, place) => {
        await session.query(`SELECT pg_sleep(${place * 0.003})`);
        await session.query("SELECT FROM transaction_history WHERE occurred_at = '1990-01-01'");
      });
      await Promise.all([writeEvents(context, [entryIn(month)]), ...listing]);
      const counts = await Promise.all(sessions.map(countIn));
      for (const session of sessions) session.release(true);
      expect(counts).toEqual(sessions.map(() => month + 1));
    }
  } finally {
    await readers.end();
  }
});

test('a reader that takes its time does not keep a month from being added', async () => {
  const reader = await pipeline.ledger.connect();
  try {
    await reader.query('BEGIN; SELECT FROM transaction_history');
    await writeEvents(context, [entryIn(1)]);
    expect(await countIn(pipeline.ledger)).toBe(1);
  } finally {
    reader.release(true);
  }
});
