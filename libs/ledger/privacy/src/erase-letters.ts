import type { Environment } from '@trueup/config';
import { saveMessage } from '@trueup/dead-letters';
import type { Connection } from '@trueup/postgres';
import type { Privacy } from './privacy';
import { loadKey, type PrivacyKey } from './privacy-key';
import { letterPages, reviseLetters, type StoredLetter } from './stored-letters';

/** Takes the attributes out of a customer's letters. Bytes that name them cannot be edited, so they go. */
export async function eraseLetters(
  tx: Connection,
  env: Environment,
  privacy: Privacy,
  { customerId, keysByTable }: { customerId: string; keysByTable: Map<string, Set<string>> },
): Promise<{ revised: number; emptied: number }> {
  const counts = { revised: 0, emptied: 0 };
  const namesThem = mentionOf(customerId);
  let secret: PrivacyKey | undefined;
  for await (const page of letterPages(tx)) {
    const excerpts: StoredLetter[] = [];
    for (const letter of page) {
      const { id, form, key, value, sourceName, sourceKey } = letter;
      const cipher = form === 'encrypted' ? (secret ??= await loadKey(tx, env)) : undefined;
      const isNamed = [key, value].some((one) => one && namesThem(cipher?.decrypt(one) ?? one));
      const isTheirs =
        letter.customerId === customerId ||
        (sourceKey !== null && keysByTable.get(sourceName ?? '')?.has(sourceKey));
      if (!isNamed && !isTheirs) continue;
      if (form === 'event' || form === 'row') {
        // One that merely names them is changed only if its own values say that it is theirs.
        excerpts.push(isTheirs ? { ...letter, customerId } : letter);
      } else {
        await saveMessage(tx, id, { form: 'erased', key: null, value: null });
        counts.emptied++;
      }
    }
    counts.revised += await reviseLetters(tx, privacy, excerpts);
  }
  return counts;
}

/** Finds the id as a word of its own, as it is or as JSON or Avro writes it. */
function mentionOf(id: string): (bytes: Buffer) => boolean {
  const notations = [id, JSON.stringify(id).slice(1, -1)].map((text) =>
    text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'),
  );
  const word = new RegExp(String.raw`(?<!\w)(?:${notations.join('|')})(?!\w)`);
  // In Avro a text comes after its length, with nothing to part it from what follows.
  const inAvro = Buffer.concat([Buffer.of(Buffer.byteLength(id) * 2), Buffer.from(id)]);
  return (bytes) => word.test(bytes.toString()) || (bytes[0] === 0 && bytes.includes(inAvro));
}
