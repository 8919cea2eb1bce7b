export {
  qualified,
  readColumns,
  readIdentities,
  tableExists,
  TYPED_COLUMNS,
} from './describe-table';
export { requireUniqueKey } from './repeated-key';
export { heartbeatSql, readSlots, readSystemId, readWalEnd, type Slot } from './replication';
export { readCut, rereadRows, visitKeys } from './reread-rows';
export { SourceTable } from './source-table';
