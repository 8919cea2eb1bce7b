import type { Span } from './feed';

/** A position past any batch. */
export const END_OF_HISTORY = 2n ** 63n - 1n;

/** History as it is, with each entry's value in the reporting currency, or with its context too. */
type History = 'transaction_history' | 'valued_entries' | 'enriched_entries';

/** As SQL: the entries of the batches after one position, up to and including another. */
export function entriesBetween(
  after: bigint,
  through: bigint,
  history: History = 'transaction_history',
): string {
  const batches = `FROM history_batches WHERE position > ${after} AND position <= ${through}`;
  // The bounds on occurred_at let Postgres skip the months that these batches did not touch.
  return `(SELECT * FROM ${history}
           WHERE batch_id = ANY (ARRAY(SELECT batch_id ${batches}))
             AND occurred_at BETWEEN (SELECT min(earliest) ${batches}) AND (SELECT max(latest) ${batches}))`;
}

/** As SQL: every entry up to and including a position. */
export function entriesThrough(position: bigint, history: History = 'transaction_history'): string {
  return `(SELECT * FROM ${history}
           WHERE batch_id NOT IN (SELECT batch_id FROM history_batches WHERE position > ${position}))`;
}

/** As SQL: what to sort a step's entries by, before `entry_id`, to have them as they committed. */
export function commitOrder({ after, through }: Span): string {
  return `array_position(ARRAY(SELECT batch_id FROM history_batches
                               WHERE position > ${after} AND position <= ${through} ORDER BY position), batch_id)`;
}
