import type { TableName } from '@trueup/mapping';
import { type Queryable, queryOne, queryRows } from '@trueup/postgres';
import { qualified } from '../catalog/describe-table';
import type { Slot } from '../interface/stream';

export interface ReplicationSlot extends Slot {
  /** All that committed up to here is safely in Kafka. Null while the slot is being made. */
  confirmedLsn: string | null;
  /** How far the connector says it has received. Null without pg_read_all_stats. */
  receivedLsn: string | null;
}

/** This database's logical slots. */
export function readSlots(source: Queryable): Promise<ReplicationSlot[]> {
  return queryRows(
    source,
    `SELECT slot_name AS name, active AS "isActive", coalesce(wal_status = 'lost', false) AS "isLost",
            confirmed_flush_lsn - '0/0' AS "confirmedLsn", write_lsn - '0/0' AS "receivedLsn",
            pg_current_wal_lsn() - restart_lsn AS "retainedBytes", confirmed_flush_lsn IS NOT NULL AS "isReady",
            pg_current_wal_insert_lsn() - confirmed_flush_lsn AS "unconfirmedBytes"
     FROM pg_replication_slots LEFT JOIN pg_stat_replication ON pid = active_pid
     WHERE slot_type = 'logical' AND database = current_database()`,
  );
}

export async function readWalEnd(source: Queryable): Promise<bigint> {
  const sql = "SELECT pg_current_wal_insert_lsn() - '0/0' AS lsn";
  return BigInt((await queryOne<{ lsn: string }>(source, sql)).lsn);
}

/** Differs between any two clusters, but for physical copies of one. Some hosts withhold it. */
export async function readSystemId(source: Queryable): Promise<string | undefined> {
  const sql = 'SELECT system_identifier::text AS id FROM pg_control_system()';
  return (await queryRows<{ id: string }>(source, sql).catch(() => []))[0]?.id;
}

export const heartbeatSql = (table: TableName): string =>
  `UPDATE ${qualified(table)} SET beat_at = now()`;
