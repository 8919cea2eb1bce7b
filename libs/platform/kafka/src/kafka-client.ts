import type { ConnectionOptions } from 'node:tls';
import { certificateAdvice, describeError } from '@trueup/errors';
import type { Logger } from '@trueup/process';
import { Kafka, logLevel, type SASLOptions } from 'kafkajs';
import { registerCodecs } from './codecs';
import { patchKafkajs } from './patch-kafkajs';

registerCodecs();
patchKafkajs();

export interface KafkaSettings {
  brokers: string;
  tls?: ConnectionOptions;
  sasl?: SASLOptions;
  log: Logger;
}

export interface PartitionId {
  topic: string;
  partition: number;
}

export const partitionName = ({ topic, partition }: PartitionId): string =>
  `${topic}[${partition}]`;

export function createClient({ brokers, tls, sasl, log }: KafkaSettings): Kafka {
  return new Kafka({
    clientId: 'trueup',
    brokers: brokers.split(',').map((broker) => broker.trim()),
    ssl: tls,
    sasl,
    connectionTimeout: 5_000,
    requestTimeout: 20_000,
    // Brief: an outage is waited out by our own retry policy, which shows it in /readyz.
    retry: { retries: 3, initialRetryTime: 100, maxRetryTime: 1_000, factor: 0.2, multiplier: 2 },
    logLevel: logLevel.WARN,
    logCreator: () => (entry) => log.debug(`kafkajs: ${entry.log.message}`),
  });
}

/** Names the cluster in a failure, with advice where our security settings may be at fault. */
export function kafkaFault(settings: KafkaSettings, cause: unknown): Error {
  const cluster = `Kafka at ${settings.brokers} (TRUEUP_KAFKA_BROKERS)`;
  const advice = securityAdvice(settings, cause);
  if (advice === undefined) return new Error(cluster, { cause });
  return new Error(`${cluster}: ${describeError(cause).trim()}. ${advice}.`, { cause });
}

function securityAdvice({ tls, sasl }: KafkaSettings, cause: unknown): string | undefined {
  const words = describeError(cause);
  if (/SASL.*authentication failed/i.test(words)) {
    return 'Check TRUEUP_KAFKA_SASL_USERNAME and TRUEUP_KAFKA_SASL_PASSWORD';
  }
  if (/SASL mechanism|mechanism is not supported/.test(words)) {
    return 'Set TRUEUP_KAFKA_SASL_MECHANISM to one that it offers';
  }
  if (/current SASL state/.test(words)) return 'If it takes no SASL, unset TRUEUP_KAFKA_SASL_*';
  if (/before secure TLS connection/.test(words)) {
    return 'If it takes no TLS, unset TRUEUP_KAFKA_TLS*';
  }
  // A broker that wants more than it was offered just hangs up.
  if (/Closed connection/.test(words)) {
    if (!tls) return 'If it needs TLS or SASL, set TRUEUP_KAFKA_TLS=true or TRUEUP_KAFKA_SASL_*';
    if (!sasl) return 'If it needs SASL, set TRUEUP_KAFKA_SASL_MECHANISM, _USERNAME and _PASSWORD';
  }
  return certificateAdvice(cause, {
    ca: 'TRUEUP_KAFKA_TLS_CA_FILE',
    client: 'TRUEUP_KAFKA_TLS_CERT_FILE and TRUEUP_KAFKA_TLS_KEY_FILE',
  });
}
