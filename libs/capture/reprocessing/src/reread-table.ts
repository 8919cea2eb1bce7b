import type { Origin } from '@trueup/decide';
import type { Context } from '@trueup/host';
import type { TableMapping } from '@trueup/mapping';
import { sourceOf } from '@trueup/source-postgres';
import { liveRowPages, loadSources } from '@trueup/store';
import type { WriteCounts } from '@trueup/write-path';
import { reread } from './reread';

/** Rereads every row that the source has, then those that only the ledger has. */
export async function rereadTable(
  context: Context,
  mapping: TableMapping,
  origin: Origin,
  onPage: (tally: WriteCounts) => void,
): Promise<void> {
  const { ledger } = context;
  const source = sourceOf(context);
  const table = await source.rows.table(mapping);
  const start = await source.stream.currentPosition();
  const visit = async (keys: string[]) => onPage(await reread(context, table, keys, { origin }));
  await table.visitKeys(visit);

  const stored = (await loadSources(ledger)).get(mapping.name);
  for await (const page of stored ? liveRowPages(ledger, stored.id) : []) {
    const left = page.filter(({ row }) => !row.marks.reread || !start.precedes(row.marks.reread));
    if (left.length > 0) await visit(left.map(({ key }) => key));
  }
}
