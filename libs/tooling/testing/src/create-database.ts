import { randomBytes } from 'node:crypto';
import { type Database, openDatabase } from '@trueup/postgres';

export interface TestDatabase {
  name: string;
  url: string;
  db: Database;
  drop: () => Promise<void>;
}

export const uniqueName = (prefix: string): string => `${prefix}_${randomBytes(5).toString('hex')}`;

export function stackSetting(name: string): string {
  const value = process.env[name];
  if (value === undefined) throw new Error(`${name} is not set. Run the tests with: npm test`);
  return value;
}

/** A fresh database, by default an empty one on the test stack's Postgres. */
export async function createDatabase(
  serverUrl = stackSetting('TRUEUP_SOURCE_URL'),
  template = 'template1',
): Promise<TestDatabase> {
  const name = uniqueName('test');
  const onServer = (sql: string) => {
    const server = openDatabase(serverUrl);
    return server.query(sql).finally(() => server.end());
  };
  // The other strategy writes the whole database to the WAL, which every connector then has to read.
  await onServer(`CREATE DATABASE ${name} TEMPLATE ${template} STRATEGY FILE_COPY`);
  const url = new URL(serverUrl);
  url.pathname = name;
  const db = openDatabase(url.href);
  return {
    name,
    url: url.href,
    db,
    drop: async () => {
      await db.end();
      await onServer(`DROP DATABASE ${name} WITH (FORCE)`);
    },
  };
}
