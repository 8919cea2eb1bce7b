import { asFollower } from '@trueup/followers';
import { type Database, type Queryable, queryRows } from '@trueup/postgres';
import { ORIGIN_IN_WORDS } from '@trueup/store';
import { eventId } from './event-id';
import type { OutputTopics } from './output-topics';
import { PUBLISHER } from './publish-entries';

const LETTERS_PER_STEP = 1_000;
const MAX_TEXT_CHARS = 4_000;

interface Letter {
  letter_id: string;
  customer_id: string | null;
  created_at: string;
}

const unsentLetters = (db: Queryable, limit: number) =>
  queryRows<Letter>(
    db,
    `SELECT id AS letter_id, source_table, left(source_key, ${MAX_TEXT_CHARS}) AS source_key, customer_id, currency,
            reason, left(detail, ${MAX_TEXT_CHARS}) AS detail, ${ORIGIN_IN_WORDS} AS origin, created_at
     FROM dead_letters WHERE NOT is_published ORDER BY id LIMIT ${limit}`,
  );

/** Sends the next dead letters, without their bytes, and counts them. */
export async function publishLetters(
  ledger: Database,
  pipeline: string,
  topics: OutputTopics,
): Promise<number> {
  if ((await unsentLetters(ledger, 1)).length === 0) return 0;
  return asFollower(ledger, PUBLISHER, async (tx) => {
    const letters = await unsentLetters(tx, LETTERS_PER_STEP);
    await topics.sendFailures(
      letters.map((letter) => ({
        event_id: eventId(pipeline, letter.letter_id, letter.created_at),
        pipeline,
        ...letter,
      })),
    );
    // One that a batch is closing just now is sent again, which is better than a deadlock with it.
    const { rowCount } = await tx.query(
      `UPDATE dead_letters SET is_published = true
       WHERE id IN (SELECT id FROM dead_letters WHERE id = ANY ($1) FOR NO KEY UPDATE SKIP LOCKED)`,
      [letters.map(({ letter_id: id }) => id)],
    );
    return rowCount ?? 0;
  });
}
