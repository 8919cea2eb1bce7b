import { withDeadline } from '@trueup/retry';
import type { Admin } from 'kafkajs';
import { createClient, kafkaFault, type KafkaSettings, type PartitionId } from './kafka-client';

/** A partition holds the offsets from `low` up to, but not including, `high`. */
export interface PartitionBounds extends PartitionId {
  low: bigint;
  high: bigint;
}

export interface NewTopic {
  topic: string;
  partitions: number;
  replication: number;
  settings: Record<string, string>;
}

const DEADLINE_MS = 10_000;

export class KafkaAdmin {
  private connected?: Promise<Admin>;
  private readonly knownTopics = new Set<string>();

  constructor(private readonly settings: KafkaSettings) {}

  /** The partitions of those topics that exist. */
  bounds(topics: string[]): Promise<PartitionBounds[]> {
    return this.ask(async (admin) => {
      if (topics.some((topic) => !this.knownTopics.has(topic))) {
        for (const topic of await admin.listTopics()) this.knownTopics.add(topic);
      }
      const existing = topics.filter((topic) => this.knownTopics.has(topic));
      if (existing.length === 0) return [];

      const bounds: PartitionBounds[] = [];
      for (const { name, partitions } of (await admin.fetchTopicMetadata({ topics: existing }))
        .topics) {
        const offsets = await admin.fetchTopicOffsets(name);
        // fetchTopicOffsets goes by cached metadata, which a new connection will not have.
        if (offsets.length !== partitions.length) throw new Error(`${name} has new partitions`);
        for (const { partition, low, high } of offsets) {
          bounds.push({ topic: name, partition, low: BigInt(low), high: BigInt(high) });
        }
      }
      return bounds;
    });
  }

  countBrokers(): Promise<number> {
    return this.ask(async (admin) => (await admin.describeCluster()).brokers.length);
  }

  /** Leaves alone any topic that exists, and returns the names of those that it made. */
  createTopics(topics: NewTopic[]): Promise<string[]> {
    return this.ask(async (admin) => {
      const existing = await admin.listTopics();
      const missing = topics.filter(({ topic }) => !existing.includes(topic));
      if (missing.length === 0) return [];
      await admin.createTopics({
        waitForLeaders: false,
        topics: missing.map(({ topic, partitions, replication, settings }) => ({
          topic,
          numPartitions: partitions,
          replicationFactor: replication,
          configEntries: Object.entries(settings).map(([name, value]) => ({ name, value })),
        })),
      });
      return missing.map(({ topic }) => topic);
    });
  }

  close(): void {
    void this.connected?.then((admin) => admin.disconnect()).catch(() => undefined);
    this.connected = undefined;
    this.knownTopics.clear();
  }

  private async ask<T>(question: (admin: Admin) => Promise<T>): Promise<T> {
    try {
      this.connected ??= this.connect();
      return await withDeadline(DEADLINE_MS, 'It', this.connected.then(question));
    } catch (cause) {
      // kafkajs keeps asking after a topic that is gone, so the next question starts afresh.
      this.close();
      throw kafkaFault(this.settings, cause);
    }
  }

  private async connect(): Promise<Admin> {
    const admin = createClient(this.settings).admin();
    await admin.connect();
    return admin;
  }
}
