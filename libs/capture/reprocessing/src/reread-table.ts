import type { Origin } from '@trueup/decide';
import type { Context } from '@trueup/host';
import type { TableMapping } from '@trueup/mapping';
import { readWalEnd, SourceTable, visitKeys } from '@trueup/source-postgres';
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
  const { ledger, source } = context;
  const table = await SourceTable.describe(source, mapping);
  const startLsn = await readWalEnd(source);
  const visit = async (keys: string[]) => onPage(await reread(context, table, keys, { origin }));
  await visitKeys(source, table, visit);

  const stored = (await loadSources(ledger)).get(mapping.name);
  for await (const page of stored ? liveRowPages(ledger, stored.id) : []) {
    const isJustRead = (lsn = -1n) => lsn >= startLsn;
    const left = page.filter(({ row }) => !isJustRead(row.marks.reread?.lsn));
    if (left.length > 0) await visit(left.map(({ key }) => key));
  }
}
