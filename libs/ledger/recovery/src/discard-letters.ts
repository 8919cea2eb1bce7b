import { closeLetters, findLetterIds, type LetterFilter } from '@trueup/dead-letters';
import type { Context } from '@trueup/host';
import { audit } from '@trueup/store';
import { writeBatch } from '@trueup/write-path';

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
