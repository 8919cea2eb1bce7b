import { type Queryable, queryRows } from '@trueup/postgres';

/** A batch is whatever arrived while the last was written, so only a backlog makes one this large. */
const BACKLOG_BATCH_ENTRIES = 1_000;
const BACKLOG_OVER_MS = 2_000;
const LONGEST_BACKLOG_MS = 120_000;

/** Tells from the newest batches of history whether their writer has a backlog. */
export class WriterBacklog {
  private head?: string;
  private seen?: { firstMs: number; lastMs: number };

  constructor(private readonly ledger: Queryable) {}

  /** One that lasts does not count: it is the usual load, which followers must keep up with. */
  async exists(nowMs: number): Promise<boolean> {
    const [newest] = await queryRows<{ position: string; entries: number }>(
      this.ledger,
      'SELECT position, entries FROM history_batches ORDER BY position DESC LIMIT 1',
    );
    if (newest && newest.position !== this.head && newest.entries >= BACKLOG_BATCH_ENTRIES) {
      this.seen = { firstMs: this.seen?.firstMs ?? nowMs, lastMs: nowMs };
    }
    this.head = newest?.position;
    if (this.seen && nowMs - this.seen.lastMs > BACKLOG_OVER_MS) this.seen = undefined;
    return this.seen !== undefined && nowMs - this.seen.firstMs < LONGEST_BACKLOG_MS;
  }
}
