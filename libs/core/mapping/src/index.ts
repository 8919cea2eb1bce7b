export type { AmountRange } from './checks';
export { type ColumnType, parseColumnType } from './column-type';
export { type ColumnUse, columnUses, isPassedOn, type Meanings } from './column-uses';
export {
  type ColumnRole,
  columnsOfParent,
  inheritedColumns,
  mappedColumns,
  namedColumns,
  NOT_NULL,
  parentColumn,
  requiredColumns,
  roleOf,
} from './columns';
export { describeRow, keepsDetails, type RowDetails } from './describe-row';
export { joinParent, parentKey } from './join-parent';
export { postRow } from './post-row';
export type { Hold, Posting } from './posting';
export { type Fields, quoted, type Reason, type Rejection } from './rejection';
export { fitsIndex, joinKey, MAX_ID_BYTES, splitKey } from './row-key';
export { meaningOfRules, RULE_ACTIONS, type RuleAction, type RuleName, type Rules } from './rules';
export {
  ACTIVITY_KINDS,
  canPost,
  type Hints,
  isFileFed,
  isSource,
  type Meaning,
  type Parent,
  type SourceMapping,
  SUBJECTS,
  type TableMapping,
  type TableMeaning,
  TRANSACTION_TYPES,
  type TransactionType,
} from './source-mapping';
export { parseTableName, type TableName, tableOf } from './table-name';
export { type RowWarner, rowWarner } from './warn-of-row';
