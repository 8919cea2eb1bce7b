import { whenAborted } from '@trueup/process';
import { withDeadline } from '@trueup/retry';
import type { Consumer, EachBatchPayload } from 'kafkajs';
import { createClient, type KafkaSettings, type PartitionId } from './kafka-client';

export interface KafkaRecord {
  offset: string;
  timestamp: string;
  key: Buffer | null;
  value: Buffer | null;
  headers?: Record<string, unknown>;
}

/** One partition's share of one fetch. Transaction markers leave it with no records. */
export interface FetchedBatch extends PartitionId {
  fetchedFrom: bigint;
  nextOffset: bigint;
  records: KafkaRecord[];
}

export type PartitionOffset = PartitionId & { offset: bigint };

export interface GroupControls {
  pause(partition: PartitionId): void;
  /** For lag tools only: nothing reads these offsets back, so a failure does not matter. */
  commit(offsets: PartitionOffset[]): void;
}

/** What to do with the partitions that the group gave us, until it next rebalances. */
export interface Assignment {
  /** Where to read each partition from. One that is left out is paused. */
  starts: PartitionOffset[];
  /** Nothing more is fetched from that broker until this resolves. */
  accept(chunk: FetchedBatch): Promise<void>;
}

export interface GroupReader {
  groupId: string;
  topics: string[];
  signal: AbortSignal;
  assign(partitions: PartitionId[], controls: GroupControls): Promise<Assignment>;
}

const HEARTBEAT_MS = 1_000;
const LEAVE_DEADLINE_MS = 3_000;

/** Reads as a member of a group until the signal aborts. Any failure ends the membership. */
export async function readGroup(settings: KafkaSettings, reader: GroupReader): Promise<void> {
  const consumer = createClient(settings).consumer({
    groupId: reader.groupId,
    allowAutoTopicCreation: false,
    sessionTimeout: 10_000,
    rebalanceTimeout: 20_000,
    heartbeatInterval: HEARTBEAT_MS,
    maxWaitTimeInMs: 500,
    // Compressed sizes. They bound memory, since a fetch is decoded whole.
    maxBytes: 512 * 1024,
    maxBytesPerPartition: 128 * 1024,
    retry: { retries: 8, maxRetryTime: 500, restartOnFailure: () => Promise.resolve(false) },
  });
  let fail: (error: unknown) => void = () => undefined;
  const failed = new Promise<never>((_, reject) => (fail = reject));
  const kafkaFailed = (cause: unknown) =>
    fail(new Error(`Kafka at ${settings.brokers}`, { cause }));
  let assigned: Promise<Assignment> | undefined;
  let heartbeat: (() => Promise<void>) | undefined;

  consumer.on(consumer.events.CRASH, ({ payload }) => kafkaFailed(payload.error));
  // kafkajs does not wait for this listener, so batches wait for `assigned` instead.
  consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
    const partitions = Object.entries(payload.memberAssignment).flatMap(([topic, ids]) =>
      ids.map((partition) => ({ topic, partition })),
    );
    assigned = Promise.resolve(assigned).then(() => takeUp(consumer, reader, partitions));
    assigned.catch(fail);
  });

  const eachBatch = async (payload: EachBatchPayload) => {
    heartbeat = () => payload.heartbeat();
    try {
      const assignment = await assigned;
      if (payload.isStale() || reader.signal.aborted) return;
      const chunk = toChunk(payload);
      await assignment?.accept(chunk);
      payload.resolveOffset(String(chunk.nextOffset - 1n));
    } catch (error) {
      fail(error);
    } finally {
      heartbeat = undefined;
    }
  };
  // kafkajs sends no heartbeat while a handler is busy.
  const timer = setInterval(() => void heartbeat?.().catch(() => undefined), HEARTBEAT_MS);

  const join = async () => {
    await consumer.connect();
    await consumer.subscribe({ topics: reader.topics, fromBeginning: true });
    await consumer.run({ autoCommit: false, eachBatchAutoResolve: false, eachBatch });
  };
  const joined = join().catch(kafkaFailed);
  try {
    await Promise.race([failed, whenAborted(reader.signal)]);
  } finally {
    clearInterval(timer);
    const left = joined.then(() => consumer.disconnect());
    await withDeadline(LEAVE_DEADLINE_MS, 'Kafka', left).catch(() => undefined);
  }
}

async function takeUp(consumer: Consumer, reader: GroupReader, partitions: PartitionId[]) {
  const one = ({ topic, partition }: PartitionId) => [{ topic, partitions: [partition] }];
  const formatted = (at: PartitionOffset) => ({ ...at, offset: String(at.offset) });
  const assignment = await reader.assign(partitions, {
    pause: (partition) => consumer.pause(one(partition)),
    commit: (offsets) => void consumer.commitOffsets(offsets.map(formatted)).catch(() => undefined),
  });
  for (const partition of partitions) consumer.pause(one(partition));
  for (const start of assignment.starts) {
    consumer.seek(formatted(start));
    consumer.resume(one(start));
  }
  return assignment;
}

function toChunk({ batch }: EachBatchPayload): FetchedBatch {
  const { topic, partition, messages } = batch;
  const { fetchedOffset } = batch as typeof batch & { fetchedOffset: string };
  const nextOffset = BigInt(batch.lastOffset()) + 1n;
  return { topic, partition, fetchedFrom: BigInt(fetchedOffset), nextOffset, records: messages };
}
