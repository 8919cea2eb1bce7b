import { namesOf } from '@trueup/config';
import { type Database, queryOne } from '@trueup/postgres';
import { UserError } from '@trueup/runtime';
import { tableExists } from '@trueup/source';

export interface SourceServer {
  /** Postgres 18 can publish stored generated columns. */
  publishesGenerated: boolean;
}

interface ServerFacts extends SourceServer {
  walLevel: string;
  slotIn: string | null;
  isSlotInUse: boolean | null;
}

/** Refuses a server that cannot stream changes, or on which the pipeline's slot is someone else's. */
export async function checkServer(source: Database, pipeline: string): Promise<SourceServer> {
  const { slot, heartbeatTable } = namesOf(pipeline);
  const { walLevel, slotIn, isSlotInUse, publishesGenerated } = await queryOne<ServerFacts>(
    source,
    `SELECT current_setting('wal_level') AS "walLevel",
            current_setting('server_version_num')::integer >= 180000 AS "publishesGenerated",
            nullif(database, current_database()) AS "slotIn", active AS "isSlotInUse"
     FROM (SELECT) server LEFT JOIN pg_replication_slots ON slot_name = $1`,
    [slot],
  );
  if (walLevel !== 'logical') {
    throw new UserError(
      `The source's wal_level is ${walLevel}.`,
      'Run ALTER SYSTEM SET wal_level = logical; there, and restart it.',
    );
  }
  if (slotIn !== null) {
    throw new UserError(
      `The database ${slotIn} already has a replication slot named ${slot}.`,
      'Give this pipeline another name.',
    );
  }
  if (isSlotInUse && !(await tableExists(source, heartbeatTable))) {
    throw new UserError(
      `Something other than TrueUp is reading the replication slot ${slot}.`,
      'Give this pipeline another name. To read what that connector writes, set "topic" on each source.',
    );
  }
  return { publishesGenerated };
}
