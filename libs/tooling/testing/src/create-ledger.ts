import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { openDatabase, queryRows, whileHolding } from '@trueup/postgres';
import { packageFile } from '@trueup/process';
import { migrate } from '@trueup/store';
import { createDatabase, stackSetting, type TestDatabase } from './create-database';

let template: Promise<string> | undefined;

/** A migrated ledger. On the test stack's Postgres it is a copy of a template, which is quicker. */
export async function createLedger(serverUrl?: string): Promise<TestDatabase> {
  if (serverUrl === undefined)
    return createDatabase(undefined, await (template ??= findTemplate()));
  const ledger = await createDatabase(serverUrl);
  await migrate(ledger.db);
  return ledger;
}

/** Named for its migrations, since a stack that is kept running outlives a change to them. */
function templateName(): string {
  const hash = createHash('sha256');
  for (const name of readdirSync(packageFile('migrations')).sort()) {
    hash.update(name).update(readFileSync(packageFile('migrations', name)));
  }
  return `ledger_${hash.digest('hex').slice(0, 16)}`;
}

async function findTemplate(): Promise<string> {
  const name = templateName();
  const server = openDatabase(stackSetting('TRUEUP_SOURCE_URL'));
  const makeIfMissing = async () => {
    const found = await queryRows(server, 'SELECT FROM pg_database WHERE datname = $1', [name]);
    if (found.length > 0) return;
    const draft = await createDatabase();
    await migrate(draft.db).finally(() => draft.db.end());
    await server.query(`ALTER DATABASE ${draft.name} RENAME TO ${name}`);
  };
  await whileHolding(server, 'migration', makeIfMissing).finally(() => server.end());
  return name;
}
