import { randomUUID } from 'node:crypto';
import { createLogger } from '@trueup/process';
import { sleep } from '@trueup/retry';
import { type Admin, type Kafka, Partitioners } from 'kafkajs';
import { KafkaAdmin, type PartitionBounds } from './kafka-admin';
import { createClient, type KafkaSettings } from './kafka-client';
import { type KafkaRecord, readGroup } from './read-group';

export interface RawRecord {
  key?: Buffer | string | null;
  value: Buffer | string | null;
  headers?: Record<string, Buffer | string>;
}

export interface ProduceOptions {
  partition?: number;
  transaction?: 'commit' | 'abort';
}

// A topic that was just made or grown takes a moment to have leaders.
const retry = { retries: 50, initialRetryTime: 100, maxRetryTime: 500 };

/** What tests do to Kafka behind the product's back. It holds no connection between calls. */
export class TestKafka {
  private readonly settings: KafkaSettings;
  private readonly client: Kafka;

  constructor(brokers: string) {
    this.settings = { brokers, log: createLogger('stderr', 'silent') };
    this.client = createClient(this.settings);
  }

  async createTopic(topic: string, partitions = 1, settings: Record<string, string> = {}) {
    const configEntries = Object.entries(settings).map(([name, value]) => ({ name, value }));
    const topics = [{ topic, numPartitions: partitions, configEntries }];
    await this.withAdmin((admin) => admin.createTopics({ topics, waitForLeaders: false }));
    await this.awaitPartitions(topic, partitions);
  }

  async deleteTopic(topic: string): Promise<void> {
    await this.withAdmin((admin) => admin.deleteTopics({ topics: [topic], timeout: 20_000 }));
  }

  /** Deletes every topic that has this pipeline's name in its own. */
  async deleteTopicsOf(pipeline: string): Promise<void> {
    await this.withAdmin(async (admin) => {
      const topics = (await admin.listTopics()).filter((topic) => topic.includes(pipeline));
      if (topics.length > 0) await admin.deleteTopics({ topics, timeout: 20_000 });
    });
  }

  /** Grows the topic to `count` partitions in all. */
  async addPartitions(topic: string, count: number): Promise<void> {
    await this.withAdmin((admin) =>
      admin.createPartitions({ topicPartitions: [{ topic, count }] }),
    );
    await this.awaitPartitions(topic, count);
  }

  /** Sends the records as one batch, by default to partition 0. */
  async produce(topic: string, records: RawRecord[], options: ProduceOptions = {}): Promise<void> {
    const { partition = 0, transaction: ending } = options;
    const batch = { topic, messages: records.map((record) => ({ ...record, partition })) };
    const producer = this.client.producer({
      allowAutoTopicCreation: false,
      createPartitioner: Partitioners.DefaultPartitioner,
      retry,
      ...(ending && { transactionalId: randomUUID(), idempotent: true, maxInFlightRequests: 1 }),
    });
    await producer.connect();
    try {
      if (ending) {
        const transaction = await producer.transaction();
        await transaction.send(batch);
        await transaction[ending]();
      } else {
        await producer.send(batch);
      }
    } finally {
      await producer.disconnect();
    }
  }

  /** Every committed record that the topic holds now, by partition and then by offset. */
  async readAll(topic: string): Promise<(KafkaRecord & { partition: number })[]> {
    const filled = (await this.bounds(topic)).filter(({ low, high }) => low < high);
    const ends = new Map(filled.map(({ partition, high }) => [partition, high]));
    const read: (KafkaRecord & { partition: number })[] = [];
    if (ends.size === 0) return read;
    const done = new AbortController();
    const starts = filled.map(({ partition, low }) => ({ topic, partition, offset: low }));
    await readGroup(this.settings, {
      groupId: randomUUID(),
      topics: [topic],
      signal: done.signal,
      assign: () =>
        Promise.resolve({
          starts,
          accept: ({ partition, records, nextOffset }) => {
            for (const record of records) read.push({ ...record, partition });
            if (nextOffset >= (ends.get(partition) ?? 0n)) ends.delete(partition);
            if (ends.size === 0) done.abort();
            return Promise.resolve();
          },
        }),
    });
    return read.sort((a, b) => a.partition - b.partition);
  }

  /** Deletes the records below `offset`, as retention would. */
  async deleteRecords(topic: string, offset: bigint | number, partition = 0): Promise<void> {
    const partitions = [{ partition, offset: String(offset) }];
    await this.withAdmin(async (admin) => {
      // Loads the metadata that the next call takes for granted.
      await admin.fetchTopicOffsets(topic);
      await admin.deleteTopicRecords({ topic, partitions });
    });
  }

  async bounds(topic: string): Promise<PartitionBounds[]> {
    const admin = new KafkaAdmin(this.settings);
    try {
      return (await admin.bounds([topic])).sort((a, b) => a.partition - b.partition);
    } finally {
      admin.close();
    }
  }

  /** What a group has committed, under each partition's number. */
  async committedOffsets(groupId: string, topic: string): Promise<Record<number, string>> {
    const topics = await this.withAdmin((admin) =>
      admin.fetchOffsets({ groupId, topics: [topic] }),
    );
    const partitions = topics.flatMap((one) => one.partitions);
    return Object.fromEntries(partitions.map(({ partition, offset }) => [partition, offset]));
  }

  private async awaitPartitions(topic: string, count: number): Promise<void> {
    for (let tries = 0; tries < 300; tries++, await sleep(100)) {
      if ((await this.bounds(topic).catch(() => [])).length >= count) return;
    }
    throw new Error(`${topic} never had ${count} partitions`);
  }

  private async withAdmin<T>(use: (admin: Admin) => Promise<T>): Promise<T> {
    const admin = this.client.admin({ retry });
    await admin.connect();
    try {
      return await use(admin);
    } finally {
      await admin.disconnect();
    }
  }
}
