import { countOpenLetters, type NewLetter } from '@trueup/dead-letters';
import type { Connection } from '@trueup/postgres';

/**
 * A batch's first letter of a source that is flooding: most of what it sent is held, and it has
 * passed its limit of open letters. Messages of no known source count against all open letters.
 */
export async function findFlood(
  tx: Connection,
  letters: NewLetter[],
  receivedFrom: (sourceName: string | null) => number,
  limit: number,
): Promise<NewLetter | undefined> {
  for (const name of new Set(letters.map(({ sourceName }) => sourceName))) {
    const held = letters.filter(({ sourceName }) => sourceName === name);
    if (held.length * 2 <= receivedFrom(name)) continue;
    if ((await countOpenLetters(tx, name ?? undefined)) > limit) return held[0];
  }
  return undefined;
}
