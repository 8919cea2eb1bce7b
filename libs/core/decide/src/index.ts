export { type BalanceChange, NetChanges } from './balance-changes';
export type {
  Change,
  LedgerInput,
  Message,
  Origin,
  RowVersion,
  Truncation,
  Unusable,
} from './change';
export type { Entry, StoredRow } from './decide';
export type { ImportOutcome } from './import-outcome';
export { type BatchPlan, type HeldVersion, planBatch, type RowWrite } from './plan-batch';
export { type Marks, type Position, type Reread, supersedes, type Version } from './position';
export { invisibleXids, type SnapshotPosition, wasVisible } from './visibility';
