import { type Database, inTransaction, queryOne, queryRows } from '@trueup/postgres';
import type { InputFile } from './list-files';
import type { KnownFile } from './read/to-input';

const NEXT_TURN = "nextval(pg_get_serial_sequence('imported_files', 'turn'))";

/**
 * Gives each file its turn, by content, before any row is written. A known file keeps its turn, so
 * a repeat undoes no later correction. Only behind a new file does it move up, so that one command's
 * files apply in their order.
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
    let movesUp = again;
    for (const { sha256, name, path } of files) {
      const [found] = await queryRows<KnownFile>(
        tx,
        `UPDATE imported_files SET turn = CASE WHEN $3 THEN ${NEXT_TURN} ELSE turn END
         WHERE source_table = $1 AND sha256 = $2 RETURNING id, name, turn`,
        [sourceName, sha256, movesUp],
      );
      movesUp ||= !found;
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
export async function closeMendedLetters(
  ledger: Database,
  sourceName: string,
  imported: KnownFile[],
): Promise<void> {
  await ledger.query(
    `WITH source AS (SELECT id FROM sources WHERE source_table = $1),
     letters AS (
       SELECT letter.id, letter.source_key, file.turn, file.path
       FROM dead_letters letter JOIN imported_files file ON file.id = letter.origin_partition
       WHERE letter.source_table = $1 AND resolved_at IS NULL AND revision IS NULL AND origin = 'file'),
     replaced AS (
       SELECT turn FROM (SELECT DISTINCT turn, path FROM letters) earlier
       WHERE EXISTS (SELECT FROM imported_files WHERE id = ANY($2) AND path = earlier.path AND turn > earlier.turn)
         AND NOT EXISTS (SELECT FROM source_rows WHERE source_id = (TABLE source) AND imported_turn = earlier.turn))
     UPDATE dead_letters SET resolved_at = now(), resolution = 'superseded'
     WHERE id IN (
       SELECT id FROM letters
       WHERE turn IN (TABLE replaced)
          OR turn < (SELECT imported_turn FROM source_rows
                     WHERE source_id = (TABLE source) AND source_key = letters.source_key))`,
    [sourceName, imported.map(({ id }) => id)],
  );
}
