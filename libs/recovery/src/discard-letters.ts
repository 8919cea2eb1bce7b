import { writeBatch } from '@trueup/projection';
import type { Context } from '@trueup/service';
import { audit, closeLetters } from '@trueup/store';
import { findLetterIds, type LetterFilter } from './find-letters';

/** Closes letters without applying them. Their bytes stay, and a held row still counts as nothing. */
export async function discardLetters(
  context: Context,
  filter: LetterFilter,
  actor: string,
  note: string,
): Promise<number> {
  const ids = await findLetterIds(context.ledger, filter);
  if (ids.length === 0) return 0;
  await writeBatch(context, [], {
    before: async (tx) => {
      await audit(tx, { actor, action: 'dlq discard', note, details: { ids } });
      return closeLetters(tx, ids, 'discarded');
    },
  });
  return ids.length;
}
