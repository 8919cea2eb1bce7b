import type { Environment } from '@trueup/config';
import type { Context } from '@trueup/host';
import { openDatabase, type Queryable, queryOne } from '@trueup/postgres';
import { postgresCatalog } from './catalog/postgres-catalog';
import type { Source } from './interface/source';
import { postgresRows } from './rows/postgres-rows';
import { postgresServer } from './setup/postgres-server';
import { postgresStream } from './stream/postgres-stream';
import { readSystemId } from './stream/replication';

// With row security off, a policy that would hide rows from us is an error instead.
const openPool = (env: Environment) =>
  openDatabase(env.required('TRUEUP_SOURCE_URL'), { row_security: 'off' });

/** The pipeline's source. Throws if none is set, and connects only when first asked something. */
export function sourceOf(context: Context): Source {
  const db = context.resource(openPool);
  return {
    async ping() {
      await db.query('SELECT');
    },
    identify: () => identify(db, context.env),
    server: () => postgresServer(db, context),
    catalog: postgresCatalog(db),
    rows: postgresRows(db, context),
    stream: postgresStream(db, context),
  };
}

async function identify(db: Queryable, env: Environment): Promise<string> {
  const { name, oid } = await queryOne<Record<'name' | 'oid', string>>(
    db,
    'SELECT datname AS name, oid::text FROM pg_database WHERE datname = current_database()',
  );
  const server = (await readSystemId(db)) ?? URL.parse(env.required('TRUEUP_SOURCE_URL'))?.host;
  return `the database ${name} (oid ${oid}, server ${server ?? 'local'})`;
}
