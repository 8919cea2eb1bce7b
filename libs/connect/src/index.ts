export { type ConnectorStatus, hasFailed, isHeld, troubleWith } from './connector-status';
export { type ConnectorConfig, KafkaConnect, type Plugin } from './kafka-connect';
