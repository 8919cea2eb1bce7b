import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDatabase, queryRows } from '@trueup/postgres';
import { retry } from '@trueup/retry';
import { findProcess } from './processes/process-records';
import { startPostgres } from './start-postgres';

let dir: string;
beforeEach(() => (dir = mkdtempSync(join(tmpdir(), 'trueup postgres '))));
afterEach(() => rmSync(dir, { recursive: true }));

async function query(url: string, text: string) {
  const db = openDatabase(url);
  return queryRows(db, text).finally(() => db.end());
}

test('comes back with its data after a kill, though a busy backend outlived it', async () => {
  const server = await startPostgres({ dir });
  try {
    await query(server.url, 'CREATE TABLE kept AS SELECT 1 AS id');
    const busy = query(server.url, 'DO $$ BEGIN LOOP END LOOP; END $$').catch(() => 'ended');
    const findBusy = "SELECT 1 FROM pg_stat_activity WHERE query LIKE 'DO%'";
    await retry(async () => expect(await query(server.url, findBusy)).toHaveLength(1), {
      attempts: 12,
    });

    process.kill(Number(findProcess(dir, 'postgres')), 'SIGKILL');
    expect(await busy).toBe('ended');
    const rows = await retry(() => query(server.url, 'TABLE kept'), { attempts: 15 });
    expect(rows).toEqual([{ id: 1 }]);
  } finally {
    await server.stop();
  }
});

test('keeps its address and data between starts, until its folder is deleted', async () => {
  const first = await startPostgres({ dir });
  await query(first.url, 'CREATE TABLE kept ()').finally(first.stop);

  const second = await startPostgres({ dir });
  await query(first.url, 'TABLE kept').finally(second.stop);

  rmSync(dir, { recursive: true });
  const fresh = await startPostgres({ dir });
  await expect(query(fresh.url, 'TABLE kept').finally(fresh.stop)).rejects.toThrow('not exist');
});
