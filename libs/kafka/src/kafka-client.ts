import type { Logger } from '@trueup/runtime';
import { Kafka, logLevel } from 'kafkajs';
import { registerCodecs } from './codecs';
import { mendKafkajs } from './mend-kafkajs';

registerCodecs();
mendKafkajs();

export interface KafkaSettings {
  brokers: string;
  log: Logger;
}

export interface PartitionId {
  topic: string;
  partition: number;
}

export const partitionName = ({ topic, partition }: PartitionId): string =>
  `${topic}[${partition}]`;

export function createClient({ brokers, log }: KafkaSettings): Kafka {
  return new Kafka({
    clientId: 'trueup',
    brokers: brokers.split(',').map((broker) => broker.trim()),
    connectionTimeout: 5_000,
    requestTimeout: 20_000,
    // Brief: an outage is waited out by our own retry policy, which shows it in /readyz.
    retry: { retries: 3, initialRetryTime: 100, maxRetryTime: 1_000, factor: 0.2, multiplier: 2 },
    logLevel: logLevel.WARN,
    logCreator: () => (entry) => log.debug(`kafkajs: ${entry.log.message}`),
  });
}
