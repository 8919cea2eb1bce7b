export { audit } from './audit-log';
export { changeBalances, touchesOf } from './change-balances';
export {
  adoptValuation,
  lockRates,
  readValuation,
  refreshDailyRates,
  revalueEverything,
} from './daily-rates';
export {
  asFollower,
  commitOrder,
  END_OF_HISTORY,
  entriesBetween,
  entriesThrough,
  followHistory,
  followStep,
  moveFollower,
  nextStep,
  readFollower,
  readHead,
  type Step,
} from './follower';
export { Pace, RightOfWay } from './follower-pace';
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
export { ORIGIN_IN_WORDS } from './origin-columns';
export {
  advanceWatermark,
  countResync,
  readPipeline,
  saveSourceSystem,
  saveTimezone,
} from './pipeline';
export { dropDetails, writeDetails } from './row-details';
export { childPages, countWaitingRows, insertLinks, type RowLink } from './row-links';
export type { AddressedRow, RowAddress } from './row-record';
export { ifFree, whileHolding } from './session-lock';
export {
  forgetPositions,
  hasRows,
  insertRows,
  liveRowPages,
  lockRows,
  updateRows,
} from './source-rows';
export { loadSources, saveCatalog, saveSource, saveTruncation, type StoredSource } from './sources';
export {
  closeLetters,
  countOpenLetters,
  insertLetters,
  type NewLetter,
  supersedeLetters,
  supersedeUnusableLetters,
} from './write-dead-letters';
export { inWriteTransaction, takeLock } from './write-transaction';
export { adoptMapping, mappingChanged, outdatedSources } from './adopt-mapping';
