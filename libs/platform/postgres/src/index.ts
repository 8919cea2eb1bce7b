export { escapeIdentifier, escapeLiteral } from 'pg';
export { arrayLiteral, type Columns, copyRows, unnest } from './bulk';
export { queryPages } from './cursor';
export {
  type Connection,
  type Database,
  openDatabase,
  QUERY_CANCELED,
  type Queryable,
  queryOne,
  queryRows,
} from './database';
export { DayScope } from './day-scope';
export { ifFree, whileHolding } from './session-lock';
export { readTlsSettings, type TlsSettings } from './tls-settings';
export { inSnapshot, inTransaction, withConnection } from './transaction';
