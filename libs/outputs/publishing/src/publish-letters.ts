import { DEAD_LETTERS, lettersIn, markPublished } from '@trueup/dead-letters';
import { followStep, type Span } from '@trueup/followers';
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

const readLetters = (db: Queryable, step: Span) =>
  queryRows<Letter>(
    db,
    `SELECT id AS letter_id, source_table, left(source_key, ${MAX_TEXT_CHARS}) AS source_key, customer_id, currency,
            reason, left(detail, ${MAX_TEXT_CHARS}) AS detail, ${ORIGIN_IN_WORDS} AS origin, created_at
     FROM ${lettersIn(step)} letter ORDER BY position`,
  );

/** Sends the next dead letters, without their bytes, and counts them. */
export async function publishLetters(
  ledger: Database,
  pipeline: string,
  topics: OutputTopics,
): Promise<number> {
  const follower = { name: PUBLISHER, feed: DEAD_LETTERS, stepSize: LETTERS_PER_STEP };
  const { size } = await followStep(ledger, follower, async (tx, step) => {
    const letters = await readLetters(tx, step);
    await topics.sendFailures(
      letters.map((letter) => ({
        event_id: eventId(pipeline, letter.letter_id, letter.created_at),
        pipeline,
        ...letter,
      })),
    );
    await markPublished(tx, step);
  });
  return size;
}
