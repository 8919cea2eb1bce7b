import type { Origin, RowVersion } from '@trueup/decide';
import type { Context } from '@trueup/host';
import { fitsIndex, parentKey } from '@trueup/mapping';
import { type MappedTable, sourceOf } from '@trueup/source-postgres';
import { loadSources, lockRows, mappingChanged } from '@trueup/store';
import { type WriteCounts, writeBatch } from '@trueup/write-path';

export const operatorOrigin = (kind: 'repair' | 'restatement', auditId: bigint): Origin => ({
  kind,
  name: null,
  partition: null,
  offset: auditId,
});

interface RereadOptions {
  origin: Origin;
  isDryRun?: boolean;
}

/**
 * Reads these rows from the source and applies them through the write path, under live traffic.
 * Their parents are read too, since what is wrong with a row may have come from one of them.
 */
export async function reread(
  context: Context,
  table: MappedTable,
  keys: string[],
  { origin, isDryRun }: RereadOptions,
): Promise<WriteCounts> {
  const changes = await readVersions(context, table, keys, origin);
  const ofParents: RowVersion[][] = [];
  for (const parent of table.mapping.meaning.parents ?? []) {
    const mapping = context.config.tables.find(({ name }) => name === parent.table);
    if (!mapping) continue;
    const named = new Set(changes.flatMap(({ fields }) => parentKey(parent, fields) ?? []));
    const parentTable = await sourceOf(context).rows.table(mapping);
    ofParents.push(await readVersions(context, parentTable, [...named], origin));
  }
  return (await writeBatch(context, [...ofParents.flat(), ...changes], { isDryRun })).tally;
}

/** A row that the stream writes meanwhile will be left alone, since the stream has then fixed it. */
async function readVersions(
  { ledger }: Context,
  table: MappedTable,
  allKeys: string[],
  origin: Origin,
): Promise<RowVersion[]> {
  const { mapping } = table;
  const keys = allKeys.filter(fitsIndex);
  const sourceId = (await loadSources(ledger)).get(mapping.name)?.id;
  if (sourceId === undefined) throw mappingChanged([mapping.name]);

  const stored = await lockRows(
    ledger,
    keys.map((key) => ({ sourceId, key })),
  );
  const marks = new Map(stored.map(({ key, row }) => [key, row.marks]));
  const { position, rows } = await table.read(keys);

  return keys.map((key): RowVersion => ({
    action: rows.has(key) ? 'upsert' : 'delete',
    source: mapping,
    key,
    fields: rows.get(key) ?? {},
    position,
    xid: null,
    committedAt: null,
    expectedMarks: marks.get(key) ?? {},
    message: { origin, key: null, value: null },
  }));
}
