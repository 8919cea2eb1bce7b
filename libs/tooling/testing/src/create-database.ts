import { randomBytes } from 'node:crypto';
import { type Database, openDatabase } from '@trueup/postgres';

export interface TestDatabase {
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

/** A fresh, empty database, by default on the test stack's Postgres. */
export async function createDatabase(
  serverUrl = stackSetting('TRUEUP_SOURCE_URL'),
): Promise<TestDatabase> {
  const name = uniqueName('test');
  const server = openDatabase(serverUrl);
  await server.query(`CREATE DATABASE ${name}`);
  const url = new URL(serverUrl);
  url.pathname = name;
  const db = openDatabase(url.href);
  return {
    url: url.href,
    db,
    drop: async () => {
      await db.end();
      await server.query(`DROP DATABASE ${name} WITH (FORCE)`);
      await server.end();
    },
  };
}
