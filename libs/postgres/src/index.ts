export { escapeIdentifier, escapeLiteral } from 'pg';
export { openDatabase, QUERY_CANCELED, queryOne, queryRows } from './database';
export type { Connection, Database, Queryable } from './database';
export { inSnapshot, inTransaction, withConnection } from './transaction';
export { arrayLiteral, type Columns, copyRows, unnest } from './bulk';
export { queryPages } from './cursor';
export { readTlsSettings, type TlsSettings } from './tls-settings';
