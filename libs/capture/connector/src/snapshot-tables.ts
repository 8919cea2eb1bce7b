import type { Context } from '@trueup/host';
import type { TableMapping } from '@trueup/mapping';
import { sleep } from '@trueup/retry';
import { sourceOf, type StreamPosition } from '@trueup/source-postgres';
import { tablePattern } from './capture-lists';
import type { KafkaConnect } from './kafka-connect';
import { awaitStart } from './own-connector';

const POLL_MS = 200;

export const requestSnapshot = (
  context: Context,
  mappings: TableMapping[],
): Promise<StreamPosition> =>
  sourceOf(context).stream.requestSnapshot(mappings.map(({ table }) => tablePattern(table)));

/**
 * Debezium streams on for a moment after the signal, so its slot may pass the request with the
 * snapshot yet to come. A commit made after that is confirmed only once the snapshot is done, and
 * it holds up every later fence.
 */
export async function fenceSnapshot(
  context: Context,
  connect: KafkaConnect,
  requestedAt: StreamPosition,
): Promise<void> {
  while (!(await requestedAt.isConfirmed())) {
    await awaitStart(context, connect);
    await sleep(POLL_MS);
  }
  await sourceOf(context).stream.heartbeat();
}
