import { type Connection, escapeLiteral, inSnapshot, queryRows } from '@trueup/postgres';
import type { Dataset } from './datasets';
import { hivePath } from './hive-path';
import type { Lake, OnFile } from './lake';
import { exportRows, parquetFiles } from './parquet-writer';

interface DueFile {
  path: string;
  fingerprint: string;
}

/**
 * Replaces the files whose rows are no longer the ledger's. Comparing hashes catches every cause
 * alike: a late entry, a restatement, an erasure, an attribute that changed.
 */
export function archiveDataset(lake: Lake, dataset: Dataset, onFile: OnFile): Promise<void> {
  const ofOurs = 'lake_id IN (TABLE owned) AND dataset = $1 AND path = $2';
  return lake.inWorkFolder(async (workFolder) => {
    const { changed, gone, exported } = await inSnapshot(lake.context.ledger, async (snapshot) => {
      const files = await compareFiles(snapshot, lake.id, dataset);
      if (files.changed.size === 0) return { ...files, exported: undefined };
      const parts = [...files.changed.keys()].map(escapeLiteral).join(', ');
      const sql = `SELECT * FROM (SELECT ${partOf(dataset)} AS part, * FROM (${dataset.rows}) listed) parted
                   WHERE part IN (${parts})`;
      return { ...files, exported: await exportRows(snapshot, sql, workFolder) };
    });
    if (!exported && gone.length === 0) return;

    // Whatever a crash leaves in these files, the next round will not trust it.
    await lake.record(
      `INSERT INTO lake_files SELECT id, $1, unnest($2::text[]) FROM owned
       ON CONFLICT (lake_id, dataset, path) DO UPDATE SET fingerprint = NULL`,
      [dataset.folder, [...gone, ...[...changed.values()].map(({ path }) => path)]],
    );
    for (const path of gone) {
      await lake.remove(path);
      await lake.record(`DELETE FROM lake_files WHERE ${ofOurs}`, [dataset.folder, path]);
    }
    if (!exported) return;
    for await (const { part, rows, localFile } of parquetFiles(exported, workFolder)) {
      const file = changed.get(part);
      if (!file) throw new Error(`No file was due for ${part}`);
      await lake.put(file.path, localFile);
      const values = [dataset.folder, file.path, file.fingerprint];
      await lake.record(`UPDATE lake_files SET fingerprint = $3 WHERE ${ofOurs}`, values);
      await onFile(rows);
    }
  });
}

/** As SQL: a row's partition values, as a JSON array. */
const partOf = ({ partitions }: Dataset) =>
  `json_build_array(${Object.values(partitions).join(', ')})::text COLLATE "C"`;

async function compareFiles(db: Connection, lakeId: string, dataset: Dataset) {
  const found = await queryRows<Record<'part' | 'fingerprint', string>>(
    db,
    `SELECT ${partOf(dataset)} AS part, sum(hashtextextended(listed::text COLLATE "C", 0)) AS fingerprint
     FROM (${dataset.rows}) listed GROUP BY 1`,
  );
  const stored = await queryRows<{ path: string; fingerprint: string | null }>(
    db,
    'SELECT path, fingerprint FROM lake_files WHERE lake_id = $1 AND dataset = $2',
    [lakeId, dataset.folder],
  );
  const unmatched = new Map(stored.map(({ path, fingerprint }) => [path, fingerprint]));
  const changed = new Map<string, DueFile>();
  for (const { part, fingerprint } of found) {
    const values = JSON.parse(part) as (string | null)[];
    const path = hivePath(dataset.folder, Object.keys(dataset.partitions), values);
    if (unmatched.get(path) !== fingerprint) changed.set(part, { path, fingerprint });
    unmatched.delete(path);
  }
  return { changed, gone: [...unmatched.keys()] };
}
