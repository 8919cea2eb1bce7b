import { AlertBook } from '@trueup/alerts';
import { partitionName } from '@trueup/kafka';
import type { Connection } from '@trueup/postgres';
import type { Context } from '@trueup/service';
import { advanceOffsets, haltPartition, type Progress } from '@trueup/store';
import { findFlood } from '../find-flood';
import { writeBatch, type Written } from '../write-batch';
import type { Piece } from './piece';

/** Most of what a source sends is being held, and it is at its limit of open dead letters. */
export class Flood extends Error {
  constructor(
    readonly sourceName: string,
    message: string,
  ) {
    super(message);
  }
}

/** Writes pieces as one batch, with their offsets in the same transaction. */
export function writePieces(context: Context, owner: string, pieces: Piece[]): Promise<Written> {
  const advances = new Map<string, Progress & { fromOffset: bigint }>();
  for (const { progress, fromOffset } of pieces) {
    const name = partitionName(progress);
    advances.set(name, { ...progress, fromOffset: advances.get(name)?.fromOffset ?? fromOffset });
  }

  const before = async (tx: Connection) => {
    await advanceOffsets(tx, owner, [...advances.values()]);
    for (const { alerts, halt, progress } of pieces) {
      for (const alert of alerts) await new AlertBook(tx, context.log).raise(alert);
      if (halt) await haltPartition(tx, owner, progress, halt);
    }
    return undefined;
  };
  const check = (tx: Connection, written: Written) =>
    refuseFlood(tx, pieces, written, context.config.dead_letters.max_open);
  return writeBatch(
    context,
    pieces.flatMap(({ inputs }) => inputs),
    { before, check },
  );
}

async function refuseFlood(tx: Connection, pieces: Piece[], { letters }: Written, limit: number) {
  const received = (name: string | null) =>
    pieces.reduce((sum, piece) => sum + (piece.sourceName === name ? piece.inputs.length : 0), 0);
  const ofSources = letters.filter(({ sourceName }) => sourceName !== null);
  const first = await findFlood(tx, ofSources, received, limit);
  if (!first?.sourceName) return;
  throw new Flood(
    first.sourceName,
    `${first.sourceName} is paused: most of its messages are being held (${first.hold.reason}), and it would pass ${limit} open dead letters. See why with: trueup dlq list. It goes on once they are replayed or discarded, or the mapping is mended, or dead_letters.max_open is raised.`,
  );
}
