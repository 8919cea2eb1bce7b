export {
  type ConnectorConfig,
  type ConnectorStatus,
  KafkaConnect,
  troubleWith,
} from './kafka-connect';
