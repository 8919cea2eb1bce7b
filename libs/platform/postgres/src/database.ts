import pg from 'pg';
import { NegotiatingPool } from './negotiating-pool';

/** A pool or one of its connections. */
export type Queryable = Pick<pg.Pool, 'query'>;
export type Database = pg.Pool;
export type Connection = pg.PoolClient;

/** The error code of a statement that ran out of time. */
export const QUERY_CANCELED = '57014';

const { DATE, TIMESTAMP, TIMESTAMPTZ } = pg.types.builtins;

// pg would read these in the process's zone, and lose their microseconds.
const types = new pg.TypeOverrides();
for (const oid of [DATE, TIMESTAMP]) types.setTypeParser(oid, (text) => text);
types.setTypeParser(TIMESTAMPTZ, (text) => text.replace(' ', 'T').replace(/\+00$/, 'Z'));

// Pinned, so that a server's or a role's own defaults cannot change what a query means.
const SESSION_SETTINGS = {
  TimeZone: 'UTC',
  DateStyle: 'ISO',
  extra_float_digits: '1',
  standard_conforming_strings: 'on',
  default_transaction_isolation: 'read committed',
  jit: 'off',
};

/** A lazy pool that outlives server restarts. Times come back as ISO text in UTC. */
export function openDatabase(url: string, settings: Record<string, string> = {}): Database {
  const options = Object.entries({ ...SESSION_SETTINGS, ...settings })
    .map(([name, value]) => `-c ${name}=${value.replaceAll(' ', '\\ ')}`)
    .join(' ');
  const pool = new NegotiatingPool(url, {
    application_name: 'trueup',
    options,
    types,
    // Every service may share one process, and some hold a connection while they take another.
    max: 24,
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  });
  // An unheard error event would end the process. The next query reports the fault instead.
  pool.on('error', () => undefined);
  pool.on('connect', (client) => client.on('error', () => undefined));
  return pool;
}

export async function queryRows<Row>(
  db: Queryable,
  text: string,
  values: unknown[] = [],
): Promise<Row[]> {
  return (await db.query(text, values)).rows as Row[];
}

/** For queries that always return one row. */
export async function queryOne<Row>(
  db: Queryable,
  text: string,
  values: unknown[] = [],
): Promise<Row> {
  const [row] = await queryRows<Row>(db, text, values);
  if (row === undefined) throw new Error(`Expected a row from: ${text.trim().slice(0, 80)}`);
  return row;
}
