import { readdirSync, readFileSync } from 'node:fs';
import { packageFile } from '@trueup/process';
import { createDatabase } from '@trueup/testing';

const LAKE = '00000000-0000-4000-8000-000000000001';

let db, drop;

beforeAll(async () => ({ db, drop } = await createDatabase()));
afterAll(() => drop());

async function runMigrations(isWanted) {
  for (const name of readdirSync(packageFile('migrations')).sort().filter(isWanted))
    await db.query(readFileSync(packageFile('migrations', name), 'utf8'));
}
const lines = async (text) =>
  (await db.query({ text, rowMode: 'array' })).rows.map((row) => row.join(' '));

test('followers that were stopped halfway go on from where they were', async () => {
  await runMigrations((name) => name < '011');
  await db.query(`
    INSERT INTO followers VALUES ('aggregator', 7, 2, 0), ('publisher', 5, 0, 40);
    INSERT INTO lakes (id, decimals, segment_after, written, planned) VALUES ('${LAKE}', 18, 1, 4, 6);
    INSERT INTO dead_letters (reason, detail, origin, origin_offset, is_published)
    SELECT 'message_unreadable', '', 'kafka', 0, unnest(ARRAY[true, false, true, false])`);

  await runMigrations((name) => name >= '011');

  expect((await lines('SELECT name, feed, position FROM followers')).sort()).toEqual([
    'aggregator history 7',
    'aggregator revaluations 2',
    `archiver/${LAKE} history 4`,
    'publisher amendments 40',
    'publisher dead letters 2',
    'publisher history 5',
  ]);
  expect(await lines('SELECT segment_after, planned FROM lakes')).toEqual(['1 6']);
  const unread = 'SELECT letter_id FROM dead_letter_feed WHERE position > 2 ORDER BY position';
  expect(await lines(unread)).toEqual(['2', '4']);
});
