import { UserError } from '@trueup/errors';
import { parseColumnType } from '@trueup/mapping';
import { type Queryable, queryRows } from '@trueup/postgres';
import type { ListedColumn, ListedTable } from '../interface/catalog';
import { qualified, TYPED_COLUMNS } from './describe-table';

const MAX_TABLES = 20_000;

interface ColumnRow extends Omit<ListedColumn, 'type'> {
  sqlType: string;
  isTextual: boolean;
  isStreamed: boolean;
  checks: string[];
}

interface TableRow extends Omit<ListedTable, 'columns' | 'fullIdentitySql'> {
  columns: ColumnRow[];
}

const namesOf = (numbers: string, table: string) => `
  ARRAY(SELECT a.attname::text FROM unnest(${numbers}) WITH ORDINALITY k (number, place)
        JOIN pg_attribute a ON a.attrelid = ${table} AND a.attnum = k.number ORDER BY k.place)`;

const INDEX_COLUMNS = namesOf('(i.indkey::int2[])[0:i.indnkeyatts - 1]', 'c.oid');

const COLUMNS = `
  SELECT a.attname AS name, NOT a.attnotnull AS "isNullable", t.notation AS "sqlType", t.labels,
         t.typcategory IN ('E', 'S') AS "isTextual", t.typcategory = 'B' AS "isBoolean",
         a.attgenerated = '' OR (a.attgenerated = 's' AND current_setting('server_version_num')::integer >= 180000) AS "isStreamed",
         ARRAY(SELECT pg_get_constraintdef(oid) FROM pg_constraint
               WHERE conrelid = c.oid AND contype = 'c' AND conkey = ARRAY[a.attnum]) AS checks
  FROM ${TYPED_COLUMNS}
  WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum`;

const FOREIGN_KEYS = `
  SELECT pn.nspname AS schema, p.relname AS table,
         ${namesOf('f.conkey', 'c.oid')} AS via, ${namesOf('f.confkey', 'p.oid')} AS key
  FROM pg_constraint f JOIN pg_class p ON p.oid = f.confrelid JOIN pg_namespace pn ON pn.oid = p.relnamespace
  WHERE f.conrelid = c.oid AND f.contype = 'f' AND NOT p.relispartition`;

const TABLES = `
  SELECT n.nspname AS schema, c.relname AS table, c.relreplident = 'f' AS "hasFullIdentity",
         (SELECT coalesce(sum(greatest(reltuples, 0)), 0)::float8 FROM pg_class
          WHERE relkind = 'r' AND oid = ANY (c.oid || ARRAY(SELECT relid::oid FROM pg_partition_tree(c.oid)))) AS "estimatedRows",
         (SELECT p.relname FROM pg_inherits JOIN pg_class p ON p.oid = inhparent WHERE inhrelid = c.oid LIMIT 1) AS "heirOf",
         CASE WHEN c.relpersistence <> 'p' THEN 'it is unlogged, so its changes cannot be read'
              WHEN c.relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid)
                THEN 'other tables inherit from it, and each is mapped by itself'
              WHEN NOT (has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT'))
                THEN 'this user may not read it' END AS obstacle,
         coalesce((SELECT ${INDEX_COLUMNS} FROM pg_index i WHERE i.indrelid = c.oid
                   AND CASE c.relreplident WHEN 'i' THEN i.indisreplident ELSE i.indisprimary END), '{}') AS identity,
         (SELECT coalesce(json_agg(${INDEX_COLUMNS}), '[]') FROM pg_index i
          WHERE i.indrelid = c.oid AND i.indisunique AND i.indpred IS NULL AND i.indexprs IS NULL) AS "uniqueKeys",
         (SELECT coalesce(json_agg(one), '[]') FROM (${COLUMNS}) one) AS columns,
         (SELECT coalesce(json_agg(one), '[]') FROM (${FOREIGN_KEYS}) one) AS "foreignKeys"
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p') AND NOT c.relispartition
    AND n.nspname !~ '^(pg_|information_schema$|trueup_cdc$|_timescaledb)'
    AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
  ORDER BY 1, 2 LIMIT ${MAX_TABLES + 1}`;

export async function listTables(source: Queryable): Promise<ListedTable[]> {
  const rows = await queryRows<TableRow>(source, TABLES);
  if (rows.length > MAX_TABLES) {
    throw new UserError(
      `The source has more than ${MAX_TABLES} tables.`,
      'Write the mapping by hand: docs/setup/mapping.md shows how.',
    );
  }
  return rows.map((row) => ({
    ...row,
    columns: row.columns.map(toColumn),
    fullIdentitySql: `ALTER TABLE ${qualified(row)} REPLICA IDENTITY FULL;`,
  }));
}

function toColumn({
  sqlType,
  isTextual,
  isStreamed,
  checks,
  labels,
  ...facts
}: ColumnRow): ListedColumn {
  const type = parseColumnType(sqlType) ?? (isTextual ? { kind: 'text' } : undefined);
  return {
    ...facts,
    type: isStreamed ? type : undefined,
    labels: labels.length > 0 ? labels : checks.flatMap(listedIn),
  };
}

/** Postgres writes `CHECK (status IN ('a', 'b'))` as `= ANY (ARRAY['a'::text, 'b'::text])`. */
function listedIn(check: string): string[] {
  const list = /^CHECK \(+(?!NOT )[^=<>]+ = ANY \(+ARRAY\[(.*)\]/.exec(check)?.[1] ?? '';
  return [...list.matchAll(/'((?:[^']|'')*)'/g)].map(([, text = '']) => text.replaceAll("''", "'"));
}
