import { namesOf } from '@trueup/config';
import { errorCode, faultOf } from '@trueup/errors';
import type { Context } from '@trueup/host';
import type { Database } from '@trueup/postgres';
import { INSUFFICIENT_PRIVILEGE } from '../error-codes';
import type { Server } from '../interface/server';
import { requireUniqueKey } from '../rows/repeated-key';
import { checkPrivileges } from './check-privileges';
import { publicationFaults } from './check-publication';
import { checkRetention } from './check-retention';
import { readServer, slotRoomFaults, walFaults } from './check-server';
import { checkTables } from './check-table';
import { planSource } from './plan-source';
import { prepareSource } from './prepare-source';

export async function postgresServer(db: Database, context: Context): Promise<Server> {
  const server = await readServer(db);
  // Read late, since the server can be reached even where the configuration does not load.
  const pipeline = () => context.config.name;
  return {
    product: `Postgres ${server.version}`,
    database: server.database,
    role: server.role,

    checkStreaming: async ({ ownsConnector }) => [
      ...walFaults(server),
      ...(ownsConnector ? await slotRoomFaults(db, pipeline(), server) : []),
    ],
    checkTables: (mappings) => checkTables(db, mappings, server),
    checkUniqueKey: (mapping, mostRows) =>
      requireUniqueKey(db, mapping, mostRows).then(
        () => [],
        // The check of privileges reports that.
        (error: unknown) => (errorCode(error) === INSUFFICIENT_PRIVILEGE ? [] : [faultOf(error)]),
      ),
    checkPublication: (tables) =>
      publicationFaults(db, namesOf(pipeline()).publication, tables, server),
    checkPrivileges: (tables, changes) => checkPrivileges(db, pipeline(), tables, server, changes),
    checkRetention: (slots, feeding) =>
      checkRetention(db, slots, feeding, context.config.connector.max_retained_wal),

    plan: async (tables) => (await planSource(db, pipeline(), tables, server)).changes,
    prepare: (tables, report) => prepareSource(db, pipeline(), tables, server, report),
  };
}
