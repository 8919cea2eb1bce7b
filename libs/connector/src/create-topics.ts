import { type Config, namesOf, topicOfTable } from '@trueup/config';
import { KafkaAdmin } from '@trueup/kafka';
import type { TableMapping } from '@trueup/mapping';
import { UserError } from '@trueup/runtime';
import type { Context } from '@trueup/service';

const MAX_BATCH_BYTES = 9 * 1024 * 1024;

/** The topics that the connector would have on a cluster of this size. */
export function planTopics(config: Config, captured: TableMapping[], brokers: number) {
  const {
    partitions = brokers > 1 ? 24 : 4,
    replication = Math.min(3, brokers),
    retention,
  } = config.kafka;
  if (replication > brokers) {
    throw new UserError(
      `kafka.replication is ${replication}, and the cluster has ${brokers} brokers.`,
      'Lower it.',
    );
  }
  const settings = {
    'retention.ms': String(retention),
    'max.message.bytes': String(MAX_BATCH_BYTES),
    // With one copy in sync, acks=all would be acks=1.
    'min.insync.replicas': replication >= 3 ? '2' : '1',
  };
  return [
    ...captured.map(({ table }) => ({
      topic: topicOfTable(config.name, table),
      partitions,
      replication,
      settings,
    })),
    ...helperTopics(config.name).map((topic) => ({ topic, partitions: 1, replication, settings })),
  ];
}

export function helperTopics(pipeline: string): string[] {
  const { heartbeatTopic, signalTable } = namesOf(pipeline);
  return [heartbeatTopic, topicOfTable(pipeline, signalTable), `__debezium-heartbeat.${pipeline}`];
}

/** Creates the connector's topics, and leaves those that exist as they are. */
export async function createTopics(
  { config, kafka }: Context,
  captured: TableMapping[],
): Promise<string[]> {
  const admin = new KafkaAdmin(kafka);
  try {
    return await admin.createTopics(planTopics(config, captured, await admin.countBrokers()));
  } finally {
    admin.close();
  }
}
