export { qualified, readColumns, readIdentities } from './describe-table';
export {
  heartbeatSql,
  readSlots,
  readSystemId,
  readWalEnd,
  type Slot,
  tableExists,
} from './replication';
export { readCut, rereadRows, visitKeys } from './reread-rows';
export { SourceTable } from './source-table';
