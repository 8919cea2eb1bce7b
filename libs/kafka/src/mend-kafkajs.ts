import { createRequire } from 'node:module';
import { type AbortedTransaction, committedRecords, type FetchedRecord } from './committed-records';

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

interface RecordBatch {
  firstOffset: string;
  lastOffsetDelta: number;
  records: { offset: string; isControlRecord?: boolean; batchContext?: object }[];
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

/** Compaction can empty a batch, which kafkajs would fetch again for ever. A marker ends it. */
function stepOverCompactedRecords(): void {
  const path = load.resolve('kafkajs/src/protocol/recordBatch/v0/decoder');
  const decode = load(path) as (decoder: unknown) => Promise<RecordBatch>;
  const loaded = load.cache[path];
  if (!loaded) return;
  loaded.exports = async (decoder: unknown) => {
    const batch = await decode(decoder);
    const offset = String(BigInt(batch.firstOffset) + BigInt(batch.lastOffsetDelta));
    if (batch.records.at(-1)?.offset !== offset) {
      batch.records.push({ offset, isControlRecord: true, batchContext: {} });
    }
    return batch;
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

export function mendKafkajs(): void {
  armNoTimerWhenIdle();
  handOverBatchesWithoutMessages();
  stepOverCompactedRecords();
  hideEveryAbortedRecord();
}
