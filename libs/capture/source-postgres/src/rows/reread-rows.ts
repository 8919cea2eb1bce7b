import { errorCode } from '@trueup/errors';
import { type Fields, namedColumns, splitKey } from '@trueup/mapping';
import { type Database, inSnapshot, queryPages, queryRows } from '@trueup/postgres';
import type { RereadRows } from '../interface/rows';
import type { SourceTable } from './source-table';
import { readSnapshotPosition } from './visibility';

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
    const position = await readSnapshotPosition(tx);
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
