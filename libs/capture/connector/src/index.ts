export { applyConnector, streamsWhole, widenConnector } from './apply-connector';
export { capturesTable, columnsLeftOut } from './capture-lists';
export { chooseFormat, connectorConfig } from './connector-config';
export { connectorGauges } from './connector-gauges';
export { type ConnectorStatus, hasFailed, isHeld, troubleWith } from './connector-status';
export { ConnectorSupervisor } from './connector-supervisor';
export {
  pauseConnector,
  restartConnector,
  resumeConnector,
  snapshotConnector,
} from './control-connector';
export { planTopics } from './create-topics';
export { deleteConnector, slotLeftBehind } from './delete-connector';
export { type ConnectorConfig, KafkaConnect } from './kafka-connect';
export { capturedTables, connectOf, ownConfig, ownSlot } from './own-connector';
export { type ConnectorDryRun, dryRunConnector } from './plan-connector';
export { resetConnector } from './reset-connector';
export { validationFaults } from './validation-faults';
