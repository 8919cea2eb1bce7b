export { type ColumnType, parseColumnType } from './column-type';
export { fitsIndex, type Hold, MAX_ID_BYTES, type Posting, postRow } from './post-row';
export { type Fields, quoted, type Reason, type Rejection } from './rejection';
export {
  type Hints,
  isNullFilter,
  joinKey,
  mappedColumns,
  type Meaning,
  NOT_NULL,
  type SourceMapping,
  splitKey,
  TRANSACTION_TYPES,
  type TransactionType,
} from './source-mapping';
export { parseTableName, type TableName } from './table-name';
