import { closeLetters } from '@trueup/dead-letters';
import { type Database, inTransaction, queryOne, queryRows } from '@trueup/postgres';
import type { InputFile } from './list-files';
import type { KnownFile } from './read/to-input';

const MOVE_UP = 'UPDATE imported_files SET turn = DEFAULT WHERE id = $1 RETURNING id, name, turn';

/**
 * Gives each file its turn, by content, before any row is written. A known file keeps its turn, so
 * a repeat undoes no later correction. Behind a new file it moves up, so that one command's files
 * apply in their order, but never past a file that was imported after it.
 */
export function takeTurns(
  ledger: Database,
  sourceName: string,
  files: InputFile[],
  { isDryRun = false, again = false },
): Promise<Map<string, KnownFile>> {
  return inTransaction(ledger, async (tx) => {
    await tx.query('LOCK imported_files IN SHARE ROW EXCLUSIVE MODE; SAVEPOINT dry_run');
    const known = new Map<string, KnownFile>();
    const { latest } = await queryOne<{ latest: number }>(
      tx,
      `SELECT coalesce(max(turn), 0) AS latest FROM imported_files
       WHERE source_table = $1 AND sha256 <> ALL($2) AND path <> ALL($3)`,
      [sourceName, files.map(({ sha256 }) => sha256), files.map(({ path }) => path)],
    );
    // The latest turn of the files from elsewhere, and of the known ones so far in this command.
    let barrier = latest;
    let followsNew = false;
    for (const { sha256, name, path } of files) {
      let [found] = await queryRows<KnownFile>(
        tx,
        'SELECT id, name, turn FROM imported_files WHERE source_table = $1 AND sha256 = $2',
        [sourceName, sha256],
      );
      const movesUp = again || (followsNew && (found?.turn ?? 0) > barrier);
      if (found && !known.has(sha256)) barrier = Math.max(barrier, found.turn);
      if (found && movesUp) found = await queryOne<KnownFile>(tx, MOVE_UP, [found.id]);
      followsNew ||= !found;
      const insert = `INSERT INTO imported_files (source_table, sha256, name, path)
                      VALUES ($1, $2, $3, $4) RETURNING id, name, turn`;
      known.set(sha256, found ?? (await queryOne(tx, insert, [sourceName, sha256, name, path])));
    }
    if (isDryRun) await tx.query('ROLLBACK TO dry_run');
    return known;
  });
}

/**
 * Closes the letters of lines that could not be read, once a later file has their key, or once a
 * corrected copy of their file, in the same place, has taken over every row of it.
 */
export async function closeCorrectedLetters(
  ledger: Database,
  sourceName: string,
  imported: KnownFile[],
): Promise<void> {
  const corrected = await queryRows<{ id: string }>(
    ledger,
    `WITH source AS (SELECT id FROM sources WHERE source_table = $1),
     letters AS (
       SELECT letter.id, letter.source_key, file.turn, file.path
       FROM dead_letters letter JOIN imported_files file ON file.id = letter.origin_partition
       WHERE letter.source_table = $1 AND resolved_at IS NULL AND revision IS NULL AND origin = 'file'),
     replaced AS (
       SELECT turn FROM (SELECT DISTINCT turn, path FROM letters) earlier
       WHERE EXISTS (SELECT FROM imported_files WHERE id = ANY($2) AND path = earlier.path AND turn > earlier.turn)
         AND NOT EXISTS (SELECT FROM source_rows WHERE source_id = (TABLE source) AND imported_turn = earlier.turn))
     SELECT id FROM letters
     WHERE turn IN (TABLE replaced)
        OR turn < (SELECT imported_turn FROM source_rows
                   WHERE source_id = (TABLE source) AND source_key = letters.source_key)`,
    [sourceName, imported.map(({ id }) => id)],
  );
  await closeLetters(
    ledger,
    corrected.map(({ id }) => id),
    'superseded',
  );
}
