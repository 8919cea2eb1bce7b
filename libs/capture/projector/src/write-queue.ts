import { setImmediate } from 'node:timers/promises';
import type { DecodedChunk } from './decoded-chunk';

const MAX_BATCH_MESSAGES = 8_000;
const MAX_BATCH_BYTES = 16 * 1024 * 1024;
const LONG_CHUNK_MESSAGES = 50;

/**
 * Holds at most one batch while the one before it is written. So decoding overlaps writing,
 * batches grow with the backlog, and a lone change waits for nothing.
 */
export class WriteQueue {
  private chunks: DecodedChunk[] = [];
  private messages = 0;
  private bytes = 0;
  private isClosed = false;
  private writing?: Promise<void>;
  private onRoom?: () => void;

  constructor(
    private readonly write: (chunks: DecodedChunk[]) => Promise<void>,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** Resolves when there is room for another chunk. */
  async push(chunk: DecodedChunk): Promise<void> {
    if (this.isClosed) return;
    this.chunks.push(chunk);
    this.messages += chunk.messages;
    this.bytes += chunk.bytes;
    this.writing ??= this.drain();
    if (this.messages >= MAX_BATCH_MESSAGES || this.bytes >= MAX_BATCH_BYTES) {
      await new Promise<void>((resolve) => (this.onRoom = resolve));
    }
    // Decoding never waits for I/O, so it would keep the writer from hearing Postgres's answers.
    if (chunk.messages >= LONG_CHUNK_MESSAGES) await setImmediate();
  }

  /** Drops what is waiting, which Kafka still has, and lets the write in flight end. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.take();
    await this.writing;
  }

  private async drain(): Promise<void> {
    // The other partitions of the same fetch are a moment behind.
    await setImmediate();
    try {
      while (this.chunks.length > 0) await this.write(this.take());
    } catch (error) {
      this.isClosed = true;
      this.take();
      this.onFailure(error);
    }
    this.writing = undefined;
  }

  private take(): DecodedChunk[] {
    const { chunks } = this;
    this.chunks = [];
    this.messages = this.bytes = 0;
    this.onRoom?.();
    return chunks;
  }
}
