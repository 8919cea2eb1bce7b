import { UserError } from '@trueup/errors';
import type { NewTopic } from './kafka-admin';

const MAX_BATCH_BYTES = 9 * 1024 * 1024;

/** How a topic of ours is made, from the `kafka` settings and the size of the cluster. */
export function topicLayout(
  wanted: { partitions?: number; replication?: number; retention: number },
  brokers: number,
): Omit<NewTopic, 'topic'> {
  const { partitions = brokers > 1 ? 24 : 4, replication = Math.min(3, brokers) } = wanted;
  if (replication > brokers) {
    throw new UserError(
      `kafka.replication is ${replication}, and the cluster has ${brokers} brokers.`,
      'Lower it.',
    );
  }
  const settings = {
    'retention.ms': String(wanted.retention),
    'max.message.bytes': String(MAX_BATCH_BYTES),
    // With one copy in sync, acks=all would be acks=1.
    'min.insync.replicas': replication >= 3 ? '2' : '1',
  };
  return { partitions, replication, settings };
}
