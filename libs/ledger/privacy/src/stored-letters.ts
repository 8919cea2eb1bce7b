import { excerptOf, MessageParser, TableDecoder } from '@trueup/change-events';
import { saveMessage } from '@trueup/dead-letters';
import type { Message } from '@trueup/decide';
import { type Fields, tableOf } from '@trueup/mapping';
import { type Queryable, queryRows } from '@trueup/postgres';
import type { StoredSource } from '@trueup/store';
import { keepMessages, type KeptMessage, type Received } from './keep-messages';
import type { Privacy } from './privacy';

const PAGE_LETTERS = 200;

export interface StoredLetter extends KeptMessage {
  id: string;
  sourceName: string | null;
  sourceKey: string | null;
  customerId: string | null;
}

/** The letters that still have a message, resolved ones too, a page at a time. */
export async function* letterPages(db: Queryable): AsyncGenerator<StoredLetter[]> {
  for (let after: string | undefined = '0'; after !== undefined;) {
    const page: StoredLetter[] = await queryRows(
      db,
      `SELECT id, source_table AS "sourceName", source_key AS "sourceKey", customer_id AS "customerId",
              kept_as AS form, message_key AS key, message_value AS value
       FROM dead_letters WHERE id > $1 AND kept_as <> 'erased' ORDER BY id LIMIT ${PAGE_LETTERS}`,
      [after],
    );
    yield page;
    after = page.at(-1)?.id;
  }
}

/** Stores these letters as they would be stored today, and returns how many that changed. */
export async function reviseLetters(
  tx: Queryable,
  privacy: Privacy,
  letters: StoredLetter[],
): Promise<number> {
  const received = letters
    .filter(({ form }) => form !== 'encrypted')
    .map((letter) => ({ letter, ...reopen(letter, privacy.sources.get(letter.sourceName ?? '')) }));
  const changed = (await keepMessages(privacy, received)).filter(
    ({ letter, kept }) => letter.value && !kept.value?.equals(letter.value),
  );
  for (const { letter, kept } of changed) await saveMessage(tx, letter.id, kept);
  return changed.length;
}

function reopen(letter: StoredLetter, source: StoredSource | undefined): Received {
  const { id, form, key, value, sourceName, customerId } = letter;
  const origin = { kind: 'replay' as const, name: null, partition: null, offset: BigInt(id) };
  const message = { origin, key, value };
  const whose = { sourceName, customerId: customerId ?? undefined };
  if (form === 'row') return { ...whose, message, fields: JSON.parse(String(value)) as Fields };
  if (form !== 'event' || !source) return { ...whose, message };

  const { name, meaning, catalog } = source;
  const table = new TableDecoder({ name, table: tableOf(name), meaning, hints: { types: {} } });
  table.useCatalog(catalog);
  const parser = new MessageParser(() => 'An excerpt is never Avro.');
  const excerpted = {
    ...message,
    excerptOf: (one: Message) => excerptOf(one, parser, () => table),
  };
  return { ...whose, message: excerpted };
}
