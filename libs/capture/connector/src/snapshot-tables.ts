import { randomUUID } from 'node:crypto';
import { namesOf } from '@trueup/config';
import type { Context } from '@trueup/host';
import type { TableMapping } from '@trueup/mapping';
import { sleep } from '@trueup/retry';
import { heartbeatSql, qualified, readWalEnd } from '@trueup/source-postgres';
import { tablePattern } from './capture-lists';
import type { KafkaConnect } from './kafka-connect';
import { awaitStart, ownSlot } from './own-connector';

const POLL_MS = 200;

/** Asks for a blocking snapshot, which holds the stream up. Returns where the WAL then ended. */
export async function requestSnapshot(
  { source, config }: Context,
  mappings: TableMapping[],
): Promise<bigint> {
  const request = {
    type: 'blocking',
    'data-collections': mappings.map(({ table }) => tablePattern(table)),
  };
  await source.query(
    `INSERT INTO ${qualified(namesOf(config.name).signalTable)} VALUES ($1, 'execute-snapshot', $2)`,
    [randomUUID(), JSON.stringify(request)],
  );
  return readWalEnd(source);
}

/**
 * Debezium streams on for a moment after the signal, so its slot may pass the request with the
 * snapshot yet to come. A commit made after that is confirmed only once the snapshot is done, and
 * it holds up every later fence.
 */
export async function fenceSnapshot(
  context: Context,
  connect: KafkaConnect,
  requestedAt: bigint,
): Promise<void> {
  while (BigInt((await ownSlot(context))?.confirmedLsn ?? 0) < requestedAt) {
    await awaitStart(context, connect);
    await sleep(POLL_MS);
  }
  await context.source.query(heartbeatSql(namesOf(context.config.name).heartbeatTable));
}
