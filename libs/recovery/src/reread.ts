import type { Origin, RowVersion } from '@trueup/ledger';
import { fitsIndex } from '@trueup/mapping';
import { type Tally, writeBatch } from '@trueup/projection';
import type { Context } from '@trueup/service';
import { rereadRows, type SourceTable } from '@trueup/source';
import { loadSources, lockRows, mappingChanged } from '@trueup/store';

export const operatorOrigin = (kind: 'repair' | 'restatement', auditId: bigint): Origin => ({
  kind,
  name: null,
  partition: null,
  offset: auditId,
});

/**
 * Reads these rows from the source and applies them through the write path, under live traffic.
 * A row that the stream writes meanwhile is left alone, since the stream has then mended it.
 */
export async function reread(
  { ledger, source }: Context,
  table: SourceTable,
  allKeys: string[],
  { origin, isDryRun }: { origin: Origin; isDryRun?: boolean },
): Promise<Tally> {
  const { mapping } = table;
  const keys = allKeys.filter(fitsIndex);
  const sourceId = (await loadSources(ledger)).get(mapping.name)?.id;
  if (sourceId === undefined) throw mappingChanged([mapping.name]);

  const stored = await lockRows(
    ledger,
    keys.map((key) => ({ sourceId, key })),
  );
  const marks = new Map(stored.map(({ key, row }) => [key, row.marks]));
  const { position, rows } = await rereadRows(source, table, keys);

  const changes = keys.map((key): RowVersion => ({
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
  return (await writeBatch(ledger, changes, { isDryRun })).tally;
}
