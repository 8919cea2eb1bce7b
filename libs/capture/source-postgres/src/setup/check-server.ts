import { namesOf } from '@trueup/config';
import type { Fault } from '@trueup/errors';
import { type Queryable, queryOne } from '@trueup/postgres';
import { tableExists } from '../catalog/describe-table';

export interface SourceServer {
  version: string;
  database: string;
  /** Postgres 18 can publish stored generated columns. */
  publishesGenerated: boolean;
  walLevel: string;
  isStandby: boolean;
  /** Amazon's, where roles and settings stand in for what a superuser would do. */
  isRds: boolean;
  role: string;
  isSuperuser: boolean;
  mayReplicate: boolean;
}

interface Room {
  /** The database that has a slot of the pipeline's name. */
  slotIn: string | null;
  isSlotInUse: boolean | null;
  slots: number;
  maxSlots: number;
  senders: number;
  maxSenders: number;
}

const SPARE_SLOTS = 5;

export function readServer(source: Queryable): Promise<SourceServer> {
  return queryOne(
    source,
    `SELECT split_part(current_setting('server_version'), ' ', 1) AS version, current_database() AS database,
            current_setting('server_version_num')::integer >= 180000 AS "publishesGenerated",
            current_setting('wal_level') AS "walLevel", pg_is_in_recovery() AS "isStandby",
            rds.oid IS NOT NULL AS "isRds", me.rolname AS role, me.rolsuper AS "isSuperuser",
            me.rolsuper OR me.rolreplication OR coalesce(pg_has_role(rds.oid, 'MEMBER'), false) AS "mayReplicate"
     FROM pg_roles me LEFT JOIN pg_roles rds ON rds.rolname = 'rds_replication'
     WHERE me.rolname = current_user`,
  );
}

/** What keeps the server from streaming changes. */
export function walFaults({ walLevel, isStandby, isRds }: SourceServer): Fault[] {
  if (isStandby) {
    const advice = 'Point TRUEUP_SOURCE_URL at the primary.';
    return [{ problem: 'The source is a standby, where the heartbeat cannot be written.', advice }];
  }
  if (walLevel === 'logical') return [];
  const problem = `The source's wal_level is ${walLevel}.`;
  return [
    isRds
      ? {
          problem,
          advice: 'Set rds.logical_replication to 1 in its parameter group, and reboot it.',
        }
      : {
          problem,
          advice: 'Run this there, and restart it:',
          sql: 'ALTER SYSTEM SET wal_level = logical;',
        },
  ];
}

/** What keeps the pipeline from having a replication slot of its own. */
export async function slotRoomFaults(
  source: Queryable,
  pipeline: string,
  { database }: SourceServer,
): Promise<Fault[]> {
  const { slot, heartbeatTable } = namesOf(pipeline);
  const room = await queryOne<Room>(
    source,
    `SELECT CASE WHEN slot_name IS NOT NULL THEN coalesce(database::text, '(none)') END AS "slotIn",
            active AS "isSlotInUse",
            (SELECT count(*)::integer FROM pg_replication_slots) AS slots,
            (SELECT count(*)::integer FROM pg_stat_replication) AS senders,
            current_setting('max_replication_slots')::integer AS "maxSlots",
            current_setting('max_wal_senders')::integer AS "maxSenders"
     FROM (SELECT) server LEFT JOIN pg_replication_slots ON slot_name = $1`,
    [slot],
  );
  if (room.slotIn !== null && room.slotIn !== database) {
    const problem = `The database ${room.slotIn} already has a replication slot named ${slot}.`;
    return [{ problem, advice: 'Give this pipeline another name.' }];
  }
  if (room.isSlotInUse) {
    if (await tableExists(source, heartbeatTable)) return [];
    return [
      {
        problem: `Something other than TrueUp is reading the replication slot ${slot}.`,
        advice:
          'Give this pipeline another name. To read what that connector writes, set "topic" on each source.',
      },
    ];
  }
  return [
    ...(room.slotIn === null ? exhausted('max_replication_slots', room.slots, room.maxSlots) : []),
    ...exhausted('max_wal_senders', room.senders, room.maxSenders),
  ];
}

function exhausted(setting: string, used: number, most: number): Fault[] {
  if (used < most) return [];
  return [
    {
      problem: `The source's ${setting} is ${most}, which leaves none for the connector.`,
      advice: 'Free one, or run this there and restart it:',
      sql: `ALTER SYSTEM SET ${setting} = ${most + SPARE_SLOTS};`,
    },
  ];
}
