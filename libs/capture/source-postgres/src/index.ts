export { qualified, readColumns, tableExists, TYPED_COLUMNS } from './describe-table';
export { feedingSlots, SlotLeg } from './fence/slot-leg';
export { watchForSnapshot } from './fence/watch-for-snapshot';
export {
  connectorGrants,
  type Grant,
  privilegeFaults,
  readingGrants,
  scriptForDba,
} from './preparation/check-privileges';
export { publicationFaults } from './preparation/check-publication';
export {
  readServer,
  slotRoomFaults,
  type SourceServer,
  walFaults,
} from './preparation/check-server';
export { type CheckedTable, checkTables } from './preparation/check-table';
export { planSource, type SourceChange } from './preparation/plan-source';
export { prepareSource } from './preparation/prepare-source';
export { requireUniqueKey } from './repeated-key';
export { heartbeatSql, readSlots, readSystemId, readWalEnd, type Slot } from './replication';
export { readCut, rereadRows, visitKeys } from './reread-rows';
export { sourcePostings } from './source-postings';
export { SourceTable } from './source-table';
