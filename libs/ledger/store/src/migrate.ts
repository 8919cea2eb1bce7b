import { readdirSync, readFileSync } from 'node:fs';
import { describeError, errorCode, UserError } from '@trueup/errors';
import { type Database, queryRows, whileHolding } from '@trueup/postgres';
import { packageFile } from '@trueup/process';
import type { Knex } from 'knex';
import { audit, SYSTEM_ACTOR } from './audit-log';

const MIGRATIONS_TABLE = 'trueup_migrations';
const UNDEFINED_TABLE = '42P01';
const ADVICE: Record<string, string> = {
  '42501': "Let the ledger's user own its database: ALTER DATABASE name OWNER TO user",
  '42P07': 'Give the ledger a database of its own, in TRUEUP_DATABASE_URL.',
};

const knownMigrations = () =>
  readdirSync(packageFile('migrations'))
    .filter((name) => name.endsWith('.sql'))
    .sort();

const sqlFiles: Knex.MigrationSource<string> = {
  getMigrations: () => Promise.resolve(knownMigrations()),
  getMigrationName: (name) => name,
  getMigration: (name) =>
    Promise.resolve({
      up: (knex) =>
        knex.raw(readFileSync(packageFile('migrations', name), 'utf8').replaceAll('?', '\\?')),
      down: () => Promise.reject(new Error('Migrations are forward-only')),
    }),
};

/** Creates or upgrades the ledger's tables, and returns the migrations that it ran. */
export async function migrate(ledger: Database): Promise<string[]> {
  const { default: knex } = await import('knex');
  return whileHolding(ledger, 'migration', async () => {
    const pending = await pendingMigrations(ledger);
    // knex would print a failure, stack and all, before it throws it.
    const log = { warn: () => undefined, error: () => undefined };
    const migrator = knex({ client: 'pg', connectionPool: ledger, log });
    try {
      await migrator.migrate.latest({ migrationSource: sqlFiles, tableName: MIGRATIONS_TABLE });
    } catch (error) {
      throw explained(error);
    } finally {
      await migrator.destroy();
    }
    if (pending.length > 0)
      await audit(ledger, {
        actor: SYSTEM_ACTOR,
        action: 'migrate',
        details: { applied: pending },
      });
    return pending;
  });
}

function explained(error: unknown): unknown {
  const code = errorCode(error);
  if (code === undefined) return error;
  // knex puts the whole of the SQL before the server's own words.
  const reason = describeError(error).split(' - ').at(-1) ?? '';
  return new UserError(`The ledger could not be migrated: ${reason}.`, ADVICE[code]);
}

export async function requireCurrentSchema(ledger: Database): Promise<void> {
  if ((await pendingMigrations(ledger)).length > 0) {
    throw new UserError("The ledger's tables are missing or out of date.", 'Run: trueup migrate');
  }
}

async function pendingMigrations(ledger: Database): Promise<string[]> {
  const rows = await queryRows<{ name: string }>(
    ledger,
    `SELECT name FROM ${MIGRATIONS_TABLE}`,
  ).catch((error: unknown) => {
    if (errorCode(error) === UNDEFINED_TABLE) return [];
    throw error;
  });
  const [applied, known] = [rows.map(({ name }) => name), knownMigrations()];
  const newer = applied.find((name) => !known.includes(name));
  if (newer) {
    throw new UserError(
      `The ledger was migrated by a newer TrueUp (${newer}).`,
      'Upgrade this one.',
    );
  }
  return known.filter((name) => !applied.includes(name));
}
