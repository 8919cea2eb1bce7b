import { createRequire } from 'node:module';
import { type AbortedTransaction, committedRecords, type FetchedRecord } from './committed-records';
import { attributesOf, bodyOf, readRecords } from './record-batch';

// kafkajs has had no release since 2.2.4, which is pinned. These are fixes that it never merged.

const load = createRequire(__filename);

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

interface Batch {
  rawMessages: unknown[];
  isEmpty: (this: Batch) => boolean;
  isEmptyDueToFiltering: () => boolean;
}

interface Decoder {
  buffer: Buffer;
  offset: number;
}

interface Codec {
  decompress(bytes: Buffer): Buffer | Promise<Buffer>;
}

interface FetchedPartition {
  messages: FetchedRecord[];
  abortedTransactions?: AbortedTransaction[] | null;
}

interface Broker {
  fetch: (
    this: Broker,
    request: unknown,
  ) => Promise<{ responses: { partitions: FetchedPartition[] }[] }>;
}

const prototypeOf = (path: string) =>
  (load(`kafkajs/src/${path}`) as { prototype: unknown }).prototype;

/** An idle connection would otherwise wake the process every millisecond. */
function armNoTimerWhenIdle(): void {
  const queue = prototypeOf('network/requestQueue') as RequestQueue;
  const schedule = queue.scheduleCheckPendingRequests;
  queue.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
}

/** Transaction markers and aborted records take up offsets, and ours must move past them too. */
function handOverBatchesWithoutMessages(): void {
  const batch = prototypeOf('consumer/batch') as Batch;
  batch.isEmptyDueToFiltering = () => false;
  batch.isEmpty = function () {
    return this.rawMessages.length === 0;
  };
}

const SIZED_HEADER_BYTES = 12;

function decodeRecordsOurselves(): void {
  const path = load.resolve('kafkajs/src/protocol/recordBatch/v0/decoder');
  const decodeWhole = load(path) as (decoder: Decoder) => Promise<unknown>;
  const { lookupCodecByAttributes } = load('kafkajs/src/protocol/message/compression') as {
    lookupCodecByAttributes: (attributes: number) => Codec | null;
  };
  const loaded = load.cache[path];
  if (!loaded) return;
  loaded.exports = async (decoder: Decoder) => {
    const { buffer, offset } = decoder;
    const end = offset + SIZED_HEADER_BYTES + buffer.readInt32BE(offset + SIZED_HEADER_BYTES - 4);
    // A fetch may end in part of a batch, which kafkajs knows by its own error.
    if (end > buffer.length) return decodeWhole(decoder);
    const batch = buffer.subarray(offset, (decoder.offset = end));
    const [codec, body] = [lookupCodecByAttributes(attributesOf(batch)), bodyOf(batch)];
    return {
      records: readRecords(batch, codec && body.length > 0 ? await codec.decompress(body) : body),
    };
  };
}

/** Aborted records are made to pass for markers, which take up their offsets and are left out. */
function hideEveryAbortedRecord(): void {
  const broker = prototypeOf('broker') as Broker;
  const { fetch } = broker;
  broker.fetch = async function (request) {
    const fetched = await fetch.call(this, request);
    for (const partition of fetched.responses.flatMap(({ partitions }) => partitions)) {
      if (!partition.abortedTransactions?.length) continue;
      const committed = new Set(
        committedRecords(partition.messages, partition.abortedTransactions),
      );
      for (const record of partition.messages) record.isControlRecord = !committed.has(record);
      partition.abortedTransactions = [];
    }
    return fetched;
  };
}

export function patchKafkajs(): void {
  armNoTimerWhenIdle();
  handOverBatchesWithoutMessages();
  decodeRecordsOurselves();
  hideEveryAbortedRecord();
}
