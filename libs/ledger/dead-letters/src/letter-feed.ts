import { type Feed, headOf, type Span } from '@trueup/followers';
import type { Connection } from '@trueup/postgres';
import { takeLock } from '@trueup/store';

/** Each dead letter once, in the order of the commits. */
export const DEAD_LETTERS: Feed = {
  name: 'dead letters',
  table: 'dead_letter_feed',
  position: 'position',
};

/** The lock lasts until the commit, so little should follow this in the transaction. */
export async function appendToFeed(tx: Connection, letterIds: string[]): Promise<void> {
  if (letterIds.length === 0) return;
  await takeLock(tx, 'commit order');
  await tx.query(
    `INSERT INTO dead_letter_feed (position, letter_id)
     SELECT ${headOf(DEAD_LETTERS)} + place, id FROM unnest($1::bigint[]) WITH ORDINALITY given (id, place)`,
    [letterIds],
  );
}

/** As SQL: the letters in a span of the feed, each with its `position`. */
export const lettersIn = ({ after, through }: Span): string =>
  `(SELECT letter.*, position FROM dead_letter_feed JOIN dead_letters letter ON id = letter_id
    WHERE position > ${after} AND position <= ${through})`;

/**
 * Sets `is_published` for those who query the table. No follower reads it. A letter that a batch
 * is closing just now is left for the next step, which is better than a deadlock with that batch.
 */
export async function markPublished(tx: Connection, step: Span): Promise<void> {
  await tx.query(
    `UPDATE dead_letters SET is_published = true
     WHERE id = ANY (ARRAY(
       SELECT id FROM dead_letters
       WHERE NOT is_published
         AND id <= (SELECT max(id) FROM ${lettersIn(step)} sent)
         AND (SELECT position FROM dead_letter_feed WHERE letter_id = id) <= $1
       FOR NO KEY UPDATE SKIP LOCKED))`,
    [step.through],
  );
}
