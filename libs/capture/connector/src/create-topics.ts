import { type Config, namesOf, topicOfTable } from '@trueup/config';
import type { Context } from '@trueup/host';
import { KafkaAdmin, topicLayout } from '@trueup/kafka';
import type { TableMapping } from '@trueup/mapping';

/** The topics that the connector would have on a cluster of this size. */
export function planTopics(config: Config, captured: TableMapping[], brokers: number) {
  const layout = topicLayout(config.kafka, brokers);
  return [
    ...captured.map(({ table }) => ({ topic: topicOfTable(config.name, table), ...layout })),
    ...helperTopics(config.name).map((topic) => ({ topic, ...layout, partitions: 1 })),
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
