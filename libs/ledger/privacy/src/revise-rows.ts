import { isDeepStrictEqual } from 'node:util';
import type { RowWrite } from '@trueup/decide';
import { type Fields, tableOf } from '@trueup/mapping';
import type { Connection } from '@trueup/postgres';
import { lockRows, type StoredSource, updateRows, writeDetails } from '@trueup/store';

/**
 * Rewrites the stored values of these rows, deleted ones too, and returns how many that changed.
 * `revise` must leave alone whatever a posting is made from.
 */
export async function reviseRows(
  tx: Connection,
  { id: sourceId, name, meaning }: StoredSource,
  keys: string[],
  revise: (fields: Fields) => Fields,
): Promise<number> {
  const source = { name, table: tableOf(name), meaning, hints: { types: {} } };
  const stored = await lockRows(
    tx,
    keys.map((key) => ({ sourceId, key })),
  );
  const writes = stored.flatMap(({ key, row }): RowWrite[] => {
    const fields = revise(row.fields);
    if (isDeepStrictEqual(fields, row.fields)) return [];
    return [{ source, key, before: row, after: { ...row, fields } }];
  });
  await updateRows(
    tx,
    writes.map(({ key, after }) => ({ sourceId, key, row: after })),
  );
  await writeDetails(tx, writes);
  return writes.length;
}
