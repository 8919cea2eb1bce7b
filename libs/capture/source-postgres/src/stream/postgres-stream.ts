import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { namesOf } from '@trueup/config';
import type { Reread } from '@trueup/decide';
import { errorCode } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { escapeIdentifier, escapeLiteral, type Queryable, queryRows } from '@trueup/postgres';
import { packageFile } from '@trueup/process';
import { retry } from '@trueup/retry';
import { qualified, tableExists } from '../catalog/describe-table';
import { OBJECT_IN_USE } from '../error-codes';
import type { Stream, StreamPosition } from '../interface/stream';
import { checkContinuity } from './check-continuity';
import { databaseSettings } from './database-settings';
import { feedingSlots } from './feeding-slots';
import { SlotFence } from './fence';
import { heartbeatSql, readSlots, readWalEnd } from './replication';

const DROP_ATTEMPTS = 14;

export function postgresStream(db: Queryable, context: Context): Stream {
  const names = () => namesOf(context.config.name);
  const currentPosition = async () => positionAt(db, names().slot, await readWalEnd(db));
  return {
    slots: () => readSlots(db),
    feedingSlots: () => feedingSlots(db, context.config),
    dropSlot: () => dropSlot(db, names().slot),
    isPrepared: () => tableExists(db, names().heartbeatTable),
    hasConnectorSession: () => hasDebeziumSession(db),
    connectorSettings: () => connectorSettings(context),
    removalSql: () => removalSql(context.config.name),

    currentPosition,
    async heartbeat() {
      await db.query(heartbeatSql(names().heartbeatTable));
    },
    async requestSnapshot(tablePatterns) {
      await db.query(
        `INSERT INTO ${qualified(names().signalTable)} VALUES ($1, 'execute-snapshot', $2)`,
        [randomUUID(), JSON.stringify({ type: 'blocking', 'data-collections': tablePatterns })],
      );
      return currentPosition();
    },
    fence: () => new SlotFence(db, context.config),
    checkContinuity: (known) => checkContinuity(db, context.config, known),
  };
}

const positionAt = (db: Queryable, slot: string, lsn: bigint): StreamPosition => ({
  isConfirmed: async () =>
    (await readSlots(db)).some(
      ({ name, confirmedLsn }) => name === slot && BigInt(confirmedLsn ?? 0) >= lsn,
    ),
  precedes: (read: Reread) => read.lsn >= lsn,
});

/** The slot stays in use until the server notices that the task has gone, so this tries for a while. */
async function dropSlot(db: Queryable, slot: string): Promise<void> {
  const drop = () =>
    db.query(
      `SELECT pg_drop_replication_slot(slot_name) FROM pg_replication_slots
       WHERE slot_name = $1 AND database = current_database()`,
      [slot],
    );
  await retry(drop, {
    attempts: DROP_ATTEMPTS,
    when: (error) => errorCode(error) === OBJECT_IN_USE,
  });
}

async function hasDebeziumSession(db: Queryable): Promise<boolean> {
  const sessions = await queryRows(
    db,
    "SELECT FROM pg_stat_activity WHERE datname = current_database() AND application_name LIKE 'Debezium%'",
  );
  return sessions.length > 0;
}

function connectorSettings({ config, env }: Context): Record<string, string> {
  const { slot, publication, heartbeatTable } = namesOf(config.name);
  const defaults = readFileSync(packageFile('debezium', 'connector.json'), 'utf8');
  return {
    ...(JSON.parse(defaults) as Record<string, string>),
    ...databaseSettings(env.required('TRUEUP_SOURCE_URL'), config.connector.passwords.source),
    'slot.name': slot,
    'publication.name': publication,
    'heartbeat.action.query': heartbeatSql(heartbeatTable),
  };
}

function removalSql(pipeline: string): ReturnType<Stream['removalSql']> {
  const { slot, publication, heartbeatTable, signalTable } = namesOf(pipeline);
  return {
    slot: `SELECT pg_drop_replication_slot(${escapeLiteral(slot)});`,
    rest: [
      `DROP PUBLICATION ${escapeIdentifier(publication)};`,
      `DROP TABLE ${qualified(heartbeatTable)}, ${qualified(signalTable)};`,
    ],
  };
}
