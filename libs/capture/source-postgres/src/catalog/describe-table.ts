import type { TableName } from '@trueup/mapping';
import { escapeIdentifier, type Queryable, queryRows } from '@trueup/postgres';
import type { SourceColumn } from '../interface/catalog';

export const qualified = ({ schema, table }: TableName): string =>
  `${escapeIdentifier(schema)}.${escapeIdentifier(table)}`;

/** By name in the catalog, since to_regclass fails where we may not use the schema. */
const TABLE_OID = `(SELECT c.oid FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
                    WHERE n.nspname = $1 AND c.relname = $2 AND c.relkind IN ('r', 'p'))`;

/** For a FROM clause: each column as `a`, and as `t` its type beneath any number of domains. */
export const TYPED_COLUMNS = `
  pg_attribute a CROSS JOIN LATERAL (
    WITH RECURSIVE layers (type, modifier) AS (
      SELECT a.atttypid, a.atttypmod
      UNION ALL
      SELECT typbasetype, typtypmod FROM layers JOIN pg_type ON oid = type WHERE typtype = 'd')
    SELECT format_type(type, modifier) AS notation, typcategory,
           ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = type ORDER BY enumsortorder) AS labels
    FROM layers JOIN pg_type ON oid = type WHERE typtype <> 'd') t`;

export async function tableExists(
  source: Queryable,
  { schema, table }: TableName,
): Promise<boolean> {
  return (
    (await queryRows(source, `SELECT WHERE ${TABLE_OID} IS NOT NULL`, [schema, table])).length > 0
  );
}

/** A table's columns, with domains seen through. None if there is no such table. */
export function readColumns(
  source: Queryable,
  { schema, table }: TableName,
): Promise<SourceColumn[]> {
  return queryRows(
    source,
    `SELECT a.attname AS name, t.notation AS "sqlType",
            t.typcategory IN ('E', 'S') AS "isTextual",
            CASE WHEN t.typcategory = 'B' THEN '{true,false}' ELSE t.labels END AS labels,
            CASE a.attgenerated WHEN 's' THEN 'stored' WHEN 'v' THEN 'virtual' END AS generated,
            a.atthasdef AND NOT a.attnotnull AND a.attgenerated = '' AS "isNullableWithDefault",
            a.xmin::text AS "alteredByXid",
            (pg_current_wal_insert_lsn() - '0/0')::text AS "readAtLsn"
     FROM ${TYPED_COLUMNS}
     WHERE a.attrelid = ${TABLE_OID} AND a.attnum > 0 AND NOT a.attisdropped
     ORDER BY a.attnum`,
    [schema, table],
  );
}

/** What a delete in a table, or in one of its partitions, tells a subscriber. */
export interface ReplicaIdentity {
  table: string;
  isFull: boolean;
  isLogged: boolean;
  /** Other tables inherit from it, in the way that came before partitioning. */
  hasHeirs: boolean;
  isPartitioned: boolean;
  columns: string[];
  primaryKey: string[];
}

export function readIdentities(
  source: Queryable,
  { schema, table }: TableName,
): Promise<ReplicaIdentity[]> {
  const columnsOfIndex = (condition: string) =>
    `ARRAY(SELECT a.attname::text FROM pg_index i
           JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = ANY ((i.indkey::int2[])[0:i.indnkeyatts - 1])
           WHERE i.indrelid = c.oid AND ${condition})`;
  const identity = `i.indimmediate AND CASE c.relreplident WHEN 'd' THEN i.indisprimary
                                                           WHEN 'i' THEN i.indisreplident END`;
  return queryRows(
    source,
    `SELECT c.oid::regclass::text AS table, c.relreplident = 'f' AS "isFull",
            c.relpersistence = 'p' AS "isLogged", c.relkind = 'p' AS "isPartitioned",
            c.relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid) AS "hasHeirs",
            ${columnsOfIndex(identity)} AS columns, ${columnsOfIndex('i.indisprimary')} AS "primaryKey"
     FROM pg_class c
     WHERE c.oid = ${TABLE_OID} OR c.oid IN (SELECT relid FROM pg_partition_tree(${TABLE_OID}))`,
    [schema, table],
  );
}
