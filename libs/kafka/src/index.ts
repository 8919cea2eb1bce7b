export { KafkaAdmin, type PartitionBounds } from './kafka-admin';
export { type KafkaSettings, type PartitionId, partitionName } from './kafka-client';
export {
  type Assignment,
  type Chunk,
  type GroupControls,
  type KafkaRecord,
  readGroup,
} from './read-group';
export { KafkaProducer, type OutgoingRecord } from './kafka-producer';
export { topicLayout } from './topic-layout';
