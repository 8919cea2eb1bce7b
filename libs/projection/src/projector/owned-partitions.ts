import { randomUUID } from 'node:crypto';
import { topicsOf } from '@trueup/config';
import type { ReceivedMessage } from '@trueup/debezium';
import {
  type Assignment,
  type Chunk,
  type GroupControls,
  type KafkaRecord,
  type PartitionBounds,
  partitionName,
} from '@trueup/kafka';
import { childController } from '@trueup/runtime';
import { LEDGER_CHECK, type ServiceHost } from '@trueup/service';
import {
  claimPartitions,
  FencedOut,
  type Halt,
  haltPartition,
  inWriteTransaction,
  readOffsets,
} from '@trueup/store';
import type { EventDecoder } from '../event-decoder';
import { lostOffsets, PartitionCursor } from './partition-cursor';
import type { Piece } from './piece';
import type { ProjectorMetrics } from './projector-metrics';
import { Flood, writePieces } from './write-pieces';
import { WriteQueue } from './write-queue';

export const WRITES_CHECK = `${LEDGER_CHECK} writes`;

const PIECE_MESSAGES = 500;
const KAFKA_COMMIT_MS = 1_000;

export interface Session {
  host: ServiceHost;
  decoder: EventDecoder;
  metrics: ProjectorMetrics;
  signal: AbortSignal;
  /** Leaves the group. The projector joins again, and goes on from the stored offsets. */
  end: (error?: unknown) => void;
}

/** The partitions that this process holds between two rebalances. */
export class OwnedPartitions implements Assignment {
  readonly cursors = new Map<string, PartitionCursor>();
  private readonly owner = randomUUID();
  private readonly queue: WriteQueue;
  private readonly released: AbortController;
  private readonly flooded = new Set<string | null>();
  private readonly uncommitted = new Map<string, Piece['progress']>();
  private readonly commitTimer = setInterval(() => this.commitToKafka(), KAFKA_COMMIT_MS);

  constructor(
    private readonly session: Session,
    private readonly controls: GroupControls,
  ) {
    this.released = childController(session.signal);
    this.queue = new WriteQueue(
      (pieces) => this.write(pieces),
      (error) => {
        if (!(error instanceof FencedOut)) session.host.readiness.failing(WRITES_CHECK, error);
        session.end(error);
      },
    );
  }

  get starts(): Assignment['starts'] {
    return [...this.cursors.values()]
      .filter(({ isHalted }) => !isHalted)
      .map(({ progress: { topic, partition }, fetchFrom }) => ({
        topic,
        partition,
        offset: fetchFrom,
      }));
  }

  /** Fences the former owners out, and reads where they got to. */
  async claim(partitions: PartitionBounds[]): Promise<void> {
    const stored = await inWriteTransaction(
      this.session.host.context.ledger,
      'history',
      async (tx) => {
        await claimPartitions(tx, this.owner, partitions);
        return new Map((await readOffsets(tx)).map((offset) => [partitionName(offset), offset]));
      },
    );
    for (const bounds of partitions) {
      const progress = stored.get(partitionName(bounds));
      if (!progress) throw new FencedOut();
      const cursor = new PartitionCursor(progress, bounds);
      this.cursors.set(partitionName(bounds), cursor);
      const lost = lostOffsets(progress.nextOffset, bounds);
      // Lost heartbeats are no loss.
      if (lost && this.tableOf(bounds.topic)) await this.halt(cursor, lost);
    }
  }

  async accept(chunk: Chunk): Promise<void> {
    const cursor = this.cursors.get(partitionName(chunk));
    if (!cursor || cursor.isHalted) return;
    // kafkajs jumps over a range that is gone, and says nothing. A new claim will name the range.
    if (chunk.fetchedFrom !== cursor.fetchFrom)
      throw new Error(`${partitionName(chunk)} lost its place`);

    const { records, halt } = cursor.open(chunk);
    if (halt && this.tableOf(chunk.topic)) return this.halt(cursor, halt);
    if (records.length === 0 && chunk.nextOffset === cursor.progress.nextOffset) return;

    let start = 0;
    do {
      const some = records.slice(start, (start += PIECE_MESSAGES));
      const following = records[start];
      const piece = await this.decode(
        cursor,
        some,
        following ? BigInt(following.offset) : chunk.nextOffset,
      );
      await this.queue.push(piece);
      if (piece.halt) return this.pause(cursor, piece.halt);
    } while (start < records.length && !this.released.signal.aborted);
  }

  async release(): Promise<void> {
    this.released.abort();
    await this.queue.close();
    clearInterval(this.commitTimer);
    this.commitToKafka();
  }

  private tableOf(topic: string) {
    const { name } = this.session.host.context.config;
    return this.session.decoder.tables.find(({ source }) => topicsOf(name, source).includes(topic));
  }

  private async decode(
    cursor: PartitionCursor,
    records: KafkaRecord[],
    nextOffset: bigint,
  ): Promise<Piece> {
    const { host, decoder } = this.session;
    const { topic, partition, nextOffset: fromOffset } = cursor.progress;
    const table = this.tableOf(topic);
    const messages = records.map(({ offset, key, value, headers }): ReceivedMessage => ({
      origin: { kind: 'kafka', name: topic, partition, offset: BigInt(offset) },
      key,
      value,
      formerKey: headers?.['__debezium.oldkey'] as Buffer | undefined,
    }));
    const { inputs, places, stop } = await host.readiness.persist(
      'decoding',
      () => decoder.decode(topic, messages, () => table),
      this.released.signal,
    );
    const alerts = cursor.advance(
      stop?.message.origin.offset ?? nextOffset,
      records.at(-1),
      places,
    );
    return {
      sourceName: table?.source.name ?? null,
      fromOffset,
      progress: cursor.progress,
      inputs,
      messages: records.length,
      bytes: records.reduce((sum, { value }) => sum + (value?.length ?? 0), 0),
      alerts,
      halt: stop && { cause: stop.cause, detail: stop.detail },
    };
  }

  private async write(offered: Piece[]): Promise<void> {
    const { host, metrics } = this.session;
    const pieces = offered.filter(({ sourceName }) => !this.flooded.has(sourceName));
    if (pieces.length === 0) return;
    try {
      metrics.record(pieces, await writePieces(host.context, this.owner, pieces));
      host.readiness.ready(WRITES_CHECK);
      for (const { progress } of pieces) this.uncommitted.set(partitionName(progress), progress);
    } catch (error) {
      if (!(error instanceof Flood)) throw error;
      // Piece by piece, so that the other sources go on and this one gets as far as it may.
      if (pieces.length > 1) for (const piece of pieces) await this.write([piece]);
      else await this.haltSource(pieces[0]?.sourceName ?? null, error.message);
    }
  }

  private async haltSource(name: string | null, detail: string): Promise<void> {
    this.flooded.add(name);
    for (const cursor of this.cursors.values()) {
      if (this.tableOf(cursor.progress.topic)?.source.name !== name) continue;
      await this.halt(cursor, { cause: 'dead_letter_flood', detail });
    }
  }

  private async halt(cursor: PartitionCursor, halt: Halt): Promise<void> {
    this.pause(cursor, halt);
    await haltPartition(this.session.host.context.ledger, this.owner, cursor.progress, halt);
  }

  private pause(cursor: PartitionCursor, { detail }: Halt): void {
    cursor.isHalted = true;
    this.controls.pause(cursor.progress);
    this.session.host.context.log.error(`Stopped ${partitionName(cursor.progress)}: ${detail}`);
  }

  private commitToKafka(): void {
    if (this.uncommitted.size === 0) return;
    const written = [...this.uncommitted.values()];
    this.controls.commit(
      written.map(({ topic, partition, nextOffset }) => ({ topic, partition, offset: nextOffset })),
    );
    this.uncommitted.clear();
  }
}
