import type { Environment } from '@trueup/config';
import { type Database, queryRows } from '@trueup/postgres';
import { inWriteTransaction, loadSources, type StoredSource } from '@trueup/store';
import { onlyMapped } from './keep-messages';
import { Privacy } from './privacy';
import { reviseRows } from './revise-rows';
import { letterPages, reviseLetters } from './stored-letters';

const PAGE_ROWS = 5_000;

/**
 * Brings what is stored of these tables, and of no known table, under their new mapping: columns
 * that it no longer names go, and those that it marks are hashed or cut. It can be run again.
 */
export async function concealStored(
  ledger: Database,
  env: Environment,
  tables: string[],
): Promise<void> {
  const sources = await loadSources(ledger);
  for (const source of sources.values()) {
    if (!tables.includes(source.name)) continue;
    const policy = (await Privacy.open(ledger, env, sources)).policyOf(source.name);
    for await (const keys of keyPages(ledger, source)) {
      await inWriteTransaction(ledger, 'history', (tx) =>
        reviseRows(tx, source, keys, (fields) =>
          policy.conceal(onlyMapped(source.meaning, fields)),
        ),
      );
    }
  }

  // In one transaction, so that no erasure comes between reading a letter and writing it back.
  await inWriteTransaction(ledger, 'history', async (tx) => {
    const privacy = await Privacy.open(tx, env, sources);
    for await (const page of letterPages(tx)) {
      const ours = page.filter(({ sourceName }) => !sourceName || tables.includes(sourceName));
      await reviseLetters(tx, privacy, ours);
    }
  });
}

async function* keyPages(ledger: Database, { id }: StoredSource): AsyncGenerator<string[]> {
  for (let after: string | undefined; ;) {
    const rows = await queryRows<{ key: string }>(
      ledger,
      `SELECT source_key AS key FROM source_rows
       WHERE source_id = $1 AND ($2::text IS NULL OR source_key > $2)
       ORDER BY source_key LIMIT ${PAGE_ROWS}`,
      [id, after],
    );
    if (rows.length === 0) return;
    yield rows.map(({ key }) => key);
    after = rows.at(-1)?.key;
  }
}
