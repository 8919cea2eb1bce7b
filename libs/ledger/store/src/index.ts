export { adoptMapping, mappingChanged, outdatedSources } from './adopt-mapping';
export { audit } from './audit-log';
export { changeBalances, deleteBalance, resetInvalidBalances, touchesOf } from './change-balances';
export {
  adoptValuation,
  lockRates,
  readValuation,
  refreshDailyRates,
  revalueEverything,
} from './daily-rates';
export { countEvents, type EventCounts, readEventCounts } from './event-counts';
export { HistoryBatch } from './history-batch';
export {
  addPartitions,
  advanceOffsets,
  claimPartitions,
  FencedOut,
  forgetOffsets,
  type Halt,
  haltPartition,
  type Progress,
  readOffsets,
  type StoredOffset,
} from './kafka-offsets';
export { migrate, requireCurrentSchema } from './migrate';
export { ORIGIN_IN_WORDS, originColumns } from './origin-columns';
export {
  advanceSettlement,
  advanceWatermark,
  countResync,
  readPipeline,
  saveSourceSystem,
  saveTimezone,
} from './pipeline';
export { type AuditFilter, readAuditLog } from './read-audit-log';
export { dropDetails, writeDetails } from './row-details';
export { childPages, countWaitingRows, insertLinks, type RowLink } from './row-links';
export type { RowAddress } from './row-record';
export {
  forgetPositions,
  hasRows,
  insertRows,
  liveRowPages,
  lockRows,
  updateRows,
} from './source-rows';
export { loadSources, saveCatalog, saveSource, saveTruncation, type StoredSource } from './sources';
export { type Entry, ENTRY_COLUMNS } from './traced-entry';
export { inWriteTransaction, takeLock } from './write-transaction';
