export { qualified, readColumns, readIdentities, tableExists } from './describe-table';
export { heartbeatSql, readSlots, readSystemId, readWalEnd, type Slot } from './replication';
export { readCut, rereadRows, visitKeys } from './reread-rows';
export { SourceTable } from './source-table';
