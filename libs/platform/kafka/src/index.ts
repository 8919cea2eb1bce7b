export { KafkaAdmin, type PartitionBounds } from './kafka-admin';
export { type PartitionId, partitionName } from './kafka-client';
export { KafkaProducer } from './kafka-producer';
export {
  type Assignment,
  type FetchedBatch,
  type GroupControls,
  type KafkaRecord,
  readGroup,
} from './read-group';
export { topicLayout } from './topic-layout';
