import { randomUUID } from 'node:crypto';
import { topicsOf } from '@trueup/config';
import { countOpenLetters } from '@trueup/dead-letters';
import { LEDGER_CHECK, type ServiceHost } from '@trueup/host';
import {
  type Assignment,
  type FetchedBatch,
  type GroupControls,
  type PartitionId,
  partitionName,
} from '@trueup/kafka';
import { childController } from '@trueup/process';
import {
  claimPartitions,
  FencedOut,
  type Halt,
  haltPartition,
  inWriteTransaction,
} from '@trueup/store';
import { decodeChunk } from './decode-chunk';
import type { DecodedChunk } from './decoded-chunk';
import type { EventDecoder } from './event-decoder';
import { lostOffsets, PartitionCursor } from './partition-cursor';
import type { ProjectorMetrics } from './projector-metrics';
import type { RefusedWrites } from './refused-writes';
import type { SurveyedPartition } from './stream-survey';
import { Flood, writeChunks } from './write-chunks';
import { WriteQueue } from './write-queue';
import { WrittenOffsets } from './written-offsets';

const CLAIMS_CHECK = `${LEDGER_CHECK} claims`;
const CHUNK_MESSAGES = 250;

export interface Session {
  host: ServiceHost;
  decoder: EventDecoder;
  metrics: ProjectorMetrics;
  refused: RefusedWrites;
  signal: AbortSignal;
  /** Leaves the group. The projector joins again, and goes on from the stored offsets. */
  end: (error?: unknown) => void;
}

/** The partitions that this process holds between two rebalances. */
export class OwnedPartitions implements Assignment {
  readonly cursors = new Map<string, PartitionCursor>();
  readonly written: WrittenOffsets;
  /** The sources paused by a flood, with how many open dead letters each had then. */
  readonly flooded = new Map<string, number>();
  private readonly owner = randomUUID();
  private readonly queue: WriteQueue;
  private readonly released: AbortController;

  constructor(
    private readonly session: Session,
    private readonly controls: GroupControls,
  ) {
    this.released = childController(session.signal);
    this.written = new WrittenOffsets(controls);
    this.queue = new WriteQueue((chunks) => this.write(chunks), session.end);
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

  /** Fences the former owners out. Only a survey made after that shows where they got to. */
  async claim(assigned: PartitionId[], survey: () => Promise<SurveyedPartition[]>): Promise<void> {
    const { context, readiness } = this.session.host;
    await inWriteTransaction(context.ledger, 'history', (tx) =>
      claimPartitions(tx, this.owner, assigned),
    ).catch((error: unknown) => {
      readiness.failing(CLAIMS_CHECK, error);
      throw error;
    });
    readiness.ready(CLAIMS_CHECK);

    const names = new Set(assigned.map(partitionName));
    for (const { stored, ...bounds } of await survey()) {
      if (!names.has(partitionName(bounds))) continue;
      if (stored?.owner !== this.owner) throw new FencedOut();
      const cursor = new PartitionCursor(stored, bounds);
      this.cursors.set(partitionName(bounds), cursor);
      this.written.note(stored);
      const lost = lostOffsets(stored, bounds);
      // Lost heartbeats are no loss.
      if (lost && this.tableOf(bounds.topic)) await this.halt(cursor, lost);
    }
  }

  async accept(fetched: FetchedBatch): Promise<void> {
    const cursor = this.cursors.get(partitionName(fetched));
    if (!cursor || cursor.isHalted) return;
    // kafkajs jumps over a range that is gone, and says nothing. A new claim will name the range.
    if (fetched.fetchedFrom !== cursor.fetchFrom)
      throw new Error(`${partitionName(fetched)} lost its place`);

    const table = this.tableOf(fetched.topic);
    const { records, halt } = cursor.open(fetched);
    if (halt && table) return this.halt(cursor, halt);
    if (records.length === 0 && fetched.nextOffset === cursor.progress.nextOffset) return;

    const { host, decoder } = this.session;
    // A chunk is written whole, so one with more letters than a source may hold would never be.
    const size = Math.min(CHUNK_MESSAGES, host.context.config.dead_letters.max_open);
    let start = 0;
    do {
      const some = records.slice(start, (start += size));
      const nextOffset = BigInt(records[start]?.offset ?? fetched.nextOffset);
      const chunk = await host.readiness.persist(
        'decoding',
        () => decodeChunk(decoder, table, cursor, { records: some, nextOffset }),
        this.released.signal,
      );
      await this.queue.push(chunk);
      if (chunk.halt) return this.pause(cursor, chunk.halt);
    } while (start < records.length && !this.released.signal.aborted);
  }

  async release(): Promise<void> {
    this.released.abort();
    await this.queue.close();
    this.written.close();
  }

  private tableOf(topic: string) {
    const { name } = this.session.host.context.config;
    return this.session.decoder.tables.find(({ source }) => topicsOf(name, source).includes(topic));
  }

  private async write(offered: DecodedChunk[]): Promise<void> {
    const { host, metrics, refused } = this.session;
    const chunks = offered.filter(({ sourceName }) => !sourceName || !this.flooded.has(sourceName));
    const [first] = chunks;
    if (!first) return;
    try {
      metrics.record(chunks, await writeChunks(host.context, this.owner, chunks));
      for (const { progress } of chunks) this.written.note(progress);
    } catch (error) {
      if (!(error instanceof Flood)) {
        if (!(error instanceof FencedOut)) refused.add(chunks, error);
        throw error;
      }
      // Chunk by chunk, so that the other sources go on and this one gets as far as it may.
      if (chunks.length > 1) for (const chunk of chunks) await this.write([chunk]);
      else await this.haltSource(error, first.progress);
    }
  }

  /** A stored halt ends when its partition advances, so only the one that is stuck gets it. */
  private async haltSource({ sourceName, message }: Flood, stuck: PartitionId): Promise<void> {
    const { ledger } = this.session.host.context;
    const halt = { cause: 'dead_letter_flood', detail: message };
    this.flooded.set(sourceName, await countOpenLetters(ledger, sourceName));
    for (const cursor of this.cursors.values()) {
      if (this.tableOf(cursor.progress.topic)?.source.name === sourceName) this.pause(cursor, halt);
    }
    await haltPartition(ledger, this.owner, stuck, halt);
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
}
