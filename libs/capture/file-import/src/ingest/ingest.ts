import { accessSync, constants, statSync } from 'node:fs';
import { MAX_MESSAGE_BYTES, type ReceivedMessage } from '@trueup/change-events';
import type { LedgerInput } from '@trueup/decide';
import { describeError, UserError } from '@trueup/errors';
import { BrokenFile, readLines } from '@trueup/file-formats';
import type { Context } from '@trueup/host';
import { EventDecoder, routeByTable } from '@trueup/projector';
import { adoptMapping, advanceWatermark } from '@trueup/store';
import {
  addWriteCounts,
  emptyWriteCounts,
  findFlood,
  type WriteCounts,
  writeBatch,
  type WriteOptions,
} from '@trueup/write-path';
import { unwrapLine } from './unwrap-line';
import { withPauses } from './with-pauses';

const BATCH_MESSAGES = 5_000;
const BATCH_BYTES = 16 * 1024 * 1024;
// A pipe that stays open, such as a live kcat, must not keep its last events waiting.
const PAUSE_MS = 500;

export interface IngestSummary extends WriteCounts {
  messages: number;
  /** Tombstones, heartbeats and transaction markers. */
  markers: number;
  /** Events by table, where the mapping has no such table. */
  unmapped: Record<string, number>;
}

/** Applies dumps of Debezium's JSON events. `-` is standard input. */
export async function ingest(
  context: Context,
  files: string[],
  onProgress: (summary: IngestSummary) => void,
): Promise<IngestSummary> {
  const { ledger, config } = context;
  for (const file of files) requireReadable(file);
  await adoptMapping(ledger, config);

  const decoder = new EventDecoder(context, 'dump');
  const route = routeByTable(decoder.tables);
  const tally = emptyWriteCounts();
  const counts = { messages: 0, markers: 0, unmapped: {} as Record<string, number> };
  let latestCommit = '';

  for (const file of files) {
    for await (const messages of messageBatches(file)) {
      const { inputs, places, markers, unmapped, stop } = await decoder.decode(
        file,
        messages,
        route,
      );
      const check = refuseFlood(file, inputs, config.dead_letters.max_open);
      addWriteCounts(tally, (await writeBatch(context, inputs, { check })).tally);
      if (stop) {
        const line = stop.message.origin.offset;
        throw new UserError(
          `${file}:${line}: ${stop.detail}`,
          'The lines before it were applied. Ingesting them again is safe.',
        );
      }
      counts.messages += messages.length;
      counts.markers += markers;
      for (const [table, count] of unmapped)
        counts.unmapped[table] = (counts.unmapped[table] ?? 0) + count;
      for (const { committedAt } of places)
        if (committedAt && committedAt > latestCommit) latestCommit = committedAt;
      onProgress({ ...counts, ...tally });
    }
  }
  if (latestCommit) await advanceWatermark(ledger, latestCommit);
  return { ...counts, ...tally };
}

function refuseFlood(file: string, inputs: LedgerInput[], limit: number): WriteOptions['check'] {
  return async (tx, { letters }) => {
    const sourceOf = (input: LedgerInput) =>
      input.action === 'unusable' ? input.sourceName : input.source.name;
    const received = (name: string | null) =>
      inputs.filter((input) => name === null || sourceOf(input) === name).length;
    const first = await findFlood(tx, letters, received, limit);
    if (!first) return;
    throw new UserError(
      `${file}:${first.message.origin.offset}: ${first.hold.detail}\nMost events here would be held (${first.hold.reason}), which would pass ${limit} open dead letters, so the ingest has stopped.`,
      'Fix the mapping or the file, or raise dead_letters.max_open. Ingesting it again is safe.',
    );
  };
}

function requireReadable(file: string): void {
  if (file === '-') return;
  try {
    accessSync(file, constants.R_OK);
    if (statSync(file).isDirectory()) throw new Error('it is a folder');
  } catch (error) {
    throw new UserError(
      `Cannot read ${file}: ${describeError(error)}`,
      'Name files of events, or - for standard input.',
    );
  }
}

async function* messageBatches(file: string): AsyncGenerator<ReceivedMessage[]> {
  let batch: ReceivedMessage[] = [];
  let bytes = 0;
  let isFirst = true;
  try {
    for await (const lines of withPauses(readLines({ name: file }, MAX_MESSAGE_BYTES), PAUSE_MS)) {
      for (const line of lines ?? []) {
        const message = unwrapLine(line.bytes);
        if (!message) continue;
        if (isFirst) requireOneEventALine(file, line.bytes);
        isFirst = false;
        batch.push({
          ...message,
          origin: { kind: 'file', name: file, partition: null, offset: BigInt(line.number) },
        });
        bytes += line.bytes.length;
      }
      const isFull = batch.length >= BATCH_MESSAGES || bytes >= BATCH_BYTES;
      if (batch.length === 0 || (lines && !isFull)) continue;
      yield batch;
      [batch, bytes] = [[], 0];
    }
  } catch (error) {
    if (!(error instanceof BrokenFile)) throw error;
    yield batch;
    throw new UserError(
      error.message,
      'Its whole lines were applied. Get a whole copy: ingesting the same events again is safe.',
    );
  }
  yield batch;
}

function requireOneEventALine(file: string, firstLine: Buffer): void {
  const start = firstLine.toString('utf8', 0, 200).trim();
  if (start !== '{' && !/^\[\s*(\{\s*("|$)|$)/.test(start)) return;
  const filter = start === '{' ? '.' : "'.[]'";
  throw new UserError(
    `${file} is a JSON document, not one event a line.`,
    `Convert it with jq 1.7 or newer: jq -c ${filter}`,
  );
}
