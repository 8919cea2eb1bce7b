import {
  closeLetters,
  findLetterIds,
  type LetterFilter,
  readLetters,
  type WholeLetter,
  saveMessage,
} from '@trueup/dead-letters';
import type { LedgerInput, Message } from '@trueup/decide';
import type { Context } from '@trueup/host';
import { isFileFed } from '@trueup/mapping';
import type { Connection } from '@trueup/postgres';
import { decryptLetter, keepMessages, Privacy } from '@trueup/privacy';
import { EventDecoder, routeByTable } from '@trueup/projector';
import { retry } from '@trueup/retry';
import { adoptMapping, audit, loadSources } from '@trueup/store';
import { writeBatch } from '@trueup/write-path';

const PAGE_LETTERS = 50;
// Enough to outlast the time for which the registry's "not found" is doubted.
const DECODE_ATTEMPTS = 13;

export interface Replayed {
  letters: number;
  stillHeld: number;
  entries: number;
}

/** Decodes open letters again, under today's mapping and hints, and sends them down the write path. */
export async function replayLetters(
  context: Context,
  filter: LetterFilter,
  actor: string,
): Promise<Replayed> {
  const { ledger, config } = context;
  await adoptMapping(ledger, config);
  const ids = await findLetterIds(ledger, filter);
  if (ids.length > 0) await audit(ledger, { actor, action: 'dlq replay', details: { ids } });

  const decoder = new EventDecoder(context, 'dump');
  const result = { letters: ids.length, stillHeld: 0, entries: 0 };
  for (let start = 0; start < ids.length; start += PAGE_LETTERS) {
    const page = { ids: ids.slice(start, start + PAGE_LETTERS) };
    const inputs: LedgerInput[] = [];
    const understood: string[] = [];
    for (const stored of await readLetters(ledger, page)) {
      if (stored.kept_as === 'erased') continue;
      const letter = await decryptLetter(context, stored);
      const decoded = await retry(() => decodeLetter(context, decoder, letter), {
        attempts: DECODE_ATTEMPTS,
      });
      if (decoded) inputs.push(...decoded);
      // A held row's letter closes by itself when the row moves on.
      if (decoded && letter.revision === null) understood.push(letter.id);
    }
    const { tally } = await writeBatch(context, inputs, {
      before: (tx) => closeLetters(tx, understood, 'replayed'),
      check: (tx) => abridgeLetters(context, tx, inputs),
    });
    result.entries += tally.entries;
    result.stillHeld += tally.held + (await findLetterIds(ledger, page)).length;
  }
  return result;
}

/** Bytes were kept whole only while they could not be decoded. */
async function abridgeLetters({ env }: Context, tx: Connection, inputs: LedgerInput[]) {
  const decoded = inputs.flatMap((input) =>
    input.action === 'retry' || input.action === 'unusable'
      ? []
      : [{ sourceName: input.source.name, message: input.message }],
  );
  const privacy = await Privacy.open(tx, env, await loadSources(tx));
  for (const { message, kept, sourceName } of await keepMessages(privacy, decoded))
    await saveMessage(tx, String(message.origin.offset), kept, sourceName);
}

/** Undefined where the letter's bytes still make no sense. */
async function decodeLetter(
  { config }: Context,
  decoder: EventDecoder,
  letter: WholeLetter,
): Promise<LedgerInput[] | undefined> {
  const table = decoder.tables.find(({ source }) => source.name === letter.source_table);
  const message: Message = {
    origin: { kind: 'replay', name: null, partition: null, offset: BigInt(letter.id) },
    key: letter.message_key,
    value: letter.message_value,
  };
  const { revision, source_key: key } = letter;
  const source = config.mappings.find(({ name }) => name === letter.source_table);
  if (source && isFileFed(source)) {
    // A line means nothing without its file. A stored row can be judged again, under today's rules.
    if (revision === null || key === null) return undefined;
    return [{ action: 'retry', source, key, fields: {}, revision, message }];
  }
  const { inputs, stop, unmapped } = await decoder.decode(
    'replay',
    [message],
    table ? () => table : routeByTable(decoder.tables),
  );
  if (revision === null || key === null) {
    return stop || unmapped.size > 0 || inputs.some(({ action }) => action === 'unusable')
      ? undefined
      : inputs;
  }
  if (!table) return undefined;

  // The stream has already ordered this version. It is judged again only while it is the latest.
  const version = inputs.find((input) => input.action === 'upsert' && input.key === key);
  const fields = version?.action === 'upsert' ? version.fields : {};
  return [
    {
      action: 'retry',
      source: table.source,
      key,
      fields,
      revision,
      message: version?.message ?? message,
    },
  ];
}
