import type { Environment } from '@trueup/config';
import { splitKey } from '@trueup/mapping';
import { type Connection, type Database, queryPages, queryRows } from '@trueup/postgres';
import { audit, inWriteTransaction, loadSources, type StoredSource } from '@trueup/store';
import { Privacy } from './privacy';
import { loadKey, type PrivacyKey } from './privacy-key';
import { reviseRows } from './revise-rows';
import { lettersAfter, reviseLetters, saveMessage, type StoredLetter } from './stored-letters';

export interface ErasureRequest {
  customerId: string;
  actor: string;
  note?: string;
  isDryRun?: boolean;
}

export interface Erasure {
  customer_id: string;
  /** Whether the ledger has any row or balance of theirs. */
  is_known: boolean;
  rows: number;
  dead_letters: number;
  /** Messages that could not be decoded and that name the id. Their bytes are removed whole. */
  undecoded_messages: number;
}

/** Removes a customer's attributes, and has the write path drop them from then on. */
export function eraseCustomer(
  { ledger, env }: { ledger: Database; env: Environment },
  { customerId, actor, note, isDryRun }: ErasureRequest,
): Promise<Erasure> {
  // Alone, so that no batch in flight writes them back, and erasures commit in the order of their ids.
  return inWriteTransaction(ledger, 'history alone', async (tx) => {
    await tx.query('SAVEPOINT dry_run');
    const privacy = await Privacy.open(tx, env, await loadSources(tx));
    await tx.query('INSERT INTO erasures (customer_id) VALUES ($1) ON CONFLICT DO NOTHING', [
      customerId,
    ]);

    const theirs = new Set<string>();
    let rows = 0;
    for (const source of privacy.sources.values()) {
      const policy = privacy.policyOf(source.name);
      if (!policy.isErasable) continue;
      for await (const keys of keysOf(tx, privacy, source, customerId)) {
        for (const key of keys) theirs.add(`${source.name}\0${key}`);
        rows += await reviseRows(tx, source, keys, (fields) => ({
          ...fields,
          ...policy.erasedIn(fields),
        }));
      }
    }
    const isTheirs = ({ sourceName, sourceKey }: StoredLetter) =>
      sourceName !== null && sourceKey !== null && theirs.has(`${sourceName}\0${sourceKey}`);
    const erasure = {
      customer_id: customerId,
      is_known: theirs.size > 0 || (await hasBalance(tx, customerId)),
      rows,
      ...(await eraseFromLetters(tx, env, privacy, customerId, isTheirs)),
    };
    await audit(tx, { actor, action: 'erase', note, details: erasure });
    if (isDryRun) await tx.query('ROLLBACK TO dry_run');
    return erasure;
  });
}

/** Also of rows that post nothing, and so have the customer only among their values. */
async function* keysOf(
  tx: Connection,
  privacy: Privacy,
  source: StoredSource,
  customerId: string,
): AsyncGenerator<string[]> {
  const { owner } = privacy.policyOf(source.name);
  const values = owner && splitKey(customerId, owner.columns.length);
  if (!values) return;
  const pages = queryPages<{ key: string }>(
    tx,
    `SELECT source_key AS key FROM source_rows
     WHERE source_id = $1 AND (customer_id = $2 OR customer_id IS NULL AND $3::text[] =
       ARRAY(SELECT coalesce(fields ->> name, $5) FROM unnest($4::text[]) name))`,
    [source.id, customerId, values, owner.columns, owner.default],
  );
  for await (const page of pages) yield page.map(({ key }) => key);
}

async function hasBalance(tx: Connection, customerId: string): Promise<boolean> {
  const sql = 'SELECT FROM customer_balances WHERE customer_id = $1';
  return (await queryRows(tx, sql, [customerId])).length > 0;
}

async function eraseFromLetters(
  tx: Connection,
  env: Environment,
  privacy: Privacy,
  customerId: string,
  isOfTheirRow: (letter: StoredLetter) => boolean,
) {
  const counts = { dead_letters: 0, undecoded_messages: 0 };
  const namesThem = mentionOf(customerId);
  let secret: PrivacyKey | undefined;
  for (let page = await lettersAfter(tx, '0'); page.length > 0;) {
    const excerpts: StoredLetter[] = [];
    for (const letter of page) {
      const { id, form, key, value } = letter;
      if (form === 'encrypted') secret ??= await loadKey(tx, env);
      const isNamed = [key, value].some(
        (bytes) => bytes && namesThem((form === 'encrypted' && secret?.decrypt(bytes)) || bytes),
      );
      const isTheirs = letter.customerId === customerId || isOfTheirRow(letter);
      if (!isNamed && !isTheirs) continue;
      if (form === 'event' || form === 'row') {
        excerpts.push(isTheirs ? { ...letter, customerId } : letter);
      } else {
        await saveMessage(tx, id, { form: 'erased', key: null, value: null });
        counts.undecoded_messages++;
      }
    }
    counts.dead_letters += await reviseLetters(tx, privacy, excerpts);
    page = await lettersAfter(tx, page.at(-1)?.id ?? '');
  }
  return counts;
}

/** Finds the id as a word of its own, as it is or as JSON or Avro spells it. */
function mentionOf(id: string): (bytes: Buffer) => boolean {
  const spellings = [id, JSON.stringify(id).slice(1, -1)].map((text) =>
    text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'),
  );
  const word = new RegExp(String.raw`(?<!\w)(?:${spellings.join('|')})(?!\w)`);
  // In Avro a text comes after its length, with nothing to part it from what follows.
  const inAvro = Buffer.concat([Buffer.of(Buffer.byteLength(id) * 2), Buffer.from(id)]);
  return (bytes) => word.test(bytes.toString()) || (bytes[0] === 0 && bytes.includes(inAvro));
}
