export { applyConnector, streamsWhole, widenConnector } from './apply-connector';
export { capturesTable, columnsLeftOut } from './capture-lists';
export { connectorGrants, privilegeFaults, readingGrants } from './check-privileges';
export { publicationFaults } from './check-publication';
export { readServer, slotRoomFaults, walFaults } from './check-server';
export { checkTables } from './check-table';
export { chooseFormat, connectorConfig } from './connector-config';
export {
  pauseConnector,
  restartConnector,
  resumeConnector,
  snapshotConnector,
} from './control-connector';
export { helperTopics, planTopics } from './create-topics';
export { deleteConnector, slotLeftBehind } from './delete-connector';
export { describeFault, type Fault, faultOf } from './fault';
export { capturedTables, connectOf, ownConfig, ownSlot } from './own-connector';
export { type Rehearsal, rehearseConnector } from './plan-connector';
export { planSource } from './plan-source';
export { resetConnector } from './reset-connector';
export { validationFaults } from './validation-faults';
