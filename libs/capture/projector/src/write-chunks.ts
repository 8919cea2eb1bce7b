import { AlertStore } from '@trueup/alerts';
import type { Context } from '@trueup/host';
import { partitionName } from '@trueup/kafka';
import type { Connection } from '@trueup/postgres';
import { advanceOffsets, haltPartition, type Progress } from '@trueup/store';
import { findFlood, writeBatch, type Written } from '@trueup/write-path';
import type { DecodedChunk } from './decoded-chunk';

/** Most of what a source sends is being held, and it is at its limit of open dead letters. */
export class Flood extends Error {
  constructor(
    readonly sourceName: string,
    message: string,
  ) {
    super(message);
  }
}

/** Writes chunks as one batch, with their offsets in the same transaction. */
export function writeChunks(
  context: Context,
  owner: string,
  chunks: DecodedChunk[],
): Promise<Written> {
  const advances = new Map<string, Progress & { fromOffset: bigint }>();
  for (const { progress, fromOffset } of chunks) {
    const name = partitionName(progress);
    advances.set(name, { ...progress, fromOffset: advances.get(name)?.fromOffset ?? fromOffset });
  }

  const before = async (tx: Connection) => {
    await advanceOffsets(tx, owner, [...advances.values()]);
    for (const { alerts, halt, progress } of chunks) {
      for (const alert of alerts) await new AlertStore(tx, context.log).raise(alert);
      if (halt) await haltPartition(tx, owner, progress, halt);
    }
    return undefined;
  };
  const check = (tx: Connection, written: Written) =>
    refuseFlood(tx, chunks, written, context.config.dead_letters.max_open);
  return writeBatch(
    context,
    chunks.flatMap(({ inputs }) => inputs),
    { before, check },
  );
}

async function refuseFlood(
  tx: Connection,
  chunks: DecodedChunk[],
  { letters }: Written,
  limit: number,
) {
  const received = (name: string | null) =>
    chunks.reduce((sum, chunk) => sum + (chunk.sourceName === name ? chunk.inputs.length : 0), 0);
  const ofSources = letters.filter(({ sourceName }) => sourceName !== null);
  const first = await findFlood(tx, ofSources, received, limit);
  if (!first?.sourceName) return;
  throw new Flood(
    first.sourceName,
    `${first.sourceName} is paused: most of its messages are being held (${first.hold.reason}), and it would pass ${limit} open dead letters. See why with: trueup dlq list. It goes on once they are replayed or discarded, or the mapping is fixed, or dead_letters.max_open is raised.`,
  );
}
