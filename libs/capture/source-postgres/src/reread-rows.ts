import type { Reread } from '@trueup/decide';
import { errorCode } from '@trueup/errors';
import { type Fields, namedColumns, splitKey } from '@trueup/mapping';
import {
  type Database,
  inSnapshot,
  type Queryable,
  queryOne,
  queryPages,
  queryRows,
} from '@trueup/postgres';
import type { SourceTable } from './source-table';

/** As the first statement of a repeatable-read transaction, this also fixes its snapshot. */
export async function readCut(tx: Queryable): Promise<Reread> {
  const { snapshot, lsn } = await queryOne<Record<'snapshot' | 'lsn', string>>(
    tx,
    `SELECT pg_current_snapshot()::text AS snapshot, pg_current_wal_insert_lsn() - '0/0' AS lsn`,
  );
  return { kind: 'reread', lsn: BigInt(lsn), snapshot };
}

export interface RereadRows {
  position: Reread;
  /** With their parents' columns. A key that is absent here is not in the source. */
  rows: Map<string, Fields>;
}

export async function rereadRows(
  source: Database,
  table: SourceTable,
  keys: string[],
): Promise<RereadRows> {
  const { key } = table.mapping.meaning;
  const parts = keys
    .map((one) => splitKey(one, key.length))
    .filter((values) => values !== undefined);
  const typed = key.map((name, index) => `$${index + 1}::text[]::${table.column(name).sqlType}[]`);
  try {
    const byIndex = `(${key.map((name) => table.value(name)).join(', ')}) IN (SELECT * FROM unnest(${typed.join(', ')}))`;
    return await select(
      source,
      table,
      byIndex,
      key.map((_, index) => parts.map((values) => values[index])),
    );
  } catch (error) {
    // Some key of ours is no value of the column's type, so only its text can be compared.
    if (!errorCode(error)?.startsWith('22')) throw error;
    return select(source, table, `${table.key} = ANY($1)`, [keys]);
  }
}

function select(source: Database, table: SourceTable, condition: string, values: unknown[]) {
  const names = namedColumns(table.mapping.meaning);
  const texts = names.map((name) => table.text(name));
  return inSnapshot(source, async (tx) => {
    const position = await readCut(tx);
    const found = await queryRows<{ key: string; texts: (string | null)[] }>(
      tx,
      `SELECT ${table.key} AS key, ARRAY[${texts.join(', ')}] AS texts FROM ${table.from} WHERE ${condition}`,
      values,
    );
    const fieldsOf = (row: (string | null)[]): Fields =>
      Object.fromEntries(names.map((name, index) => [name, row[index] ?? null]));
    return { position, rows: new Map(found.map((row) => [row.key, fieldsOf(row.texts)])) };
  });
}

/** Hands `visit` every key of the table, a page at a time. */
export function visitKeys(
  source: Database,
  table: SourceTable,
  visit: (keys: string[]) => Promise<void>,
): Promise<void> {
  return inSnapshot(source, async (tx) => {
    const sql = `SELECT ${table.key} AS key FROM ${table.from}`;
    for await (const page of queryPages<{ key: string | null }>(tx, sql, [], 5_000)) {
      await visit(page.flatMap(({ key }) => key ?? []));
    }
  });
}
