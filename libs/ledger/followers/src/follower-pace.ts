import { type Queryable, queryRows } from '@trueup/postgres';

/** A batch is whatever arrived while the last was written, so only a backlog makes one this large. */
const BACKLOG_BATCH_ENTRIES = 1_000;
const BACKLOG_OVER_MS = 2_000;
const LONGEST_WAIT_MS = 120_000;

/** Tells a follower that nobody waits for to leave the machine to a writer with a backlog. */
export class Throttle {
  private head?: string;
  private backlog?: { firstSeenMs: number; lastSeenMs: number };

  constructor(
    private readonly ledger: Queryable,
    private readonly clock = Date.now,
  ) {}

  /** A backlog that lasts is the pipeline's usual load, which followers must keep up with. */
  async mustYield(): Promise<boolean> {
    const [newest] = await queryRows<{ position: string; entries: number }>(
      this.ledger,
      'SELECT position, entries FROM history_batches ORDER BY position DESC LIMIT 1',
    );
    const nowMs = this.clock();
    if (newest && newest.position !== this.head && newest.entries >= BACKLOG_BATCH_ENTRIES) {
      this.backlog = { firstSeenMs: this.backlog?.firstSeenMs ?? nowMs, lastSeenMs: nowMs };
    }
    this.head = newest?.position;
    if (this.backlog && nowMs - this.backlog.lastSeenMs > BACKLOG_OVER_MS) this.backlog = undefined;
    return this.backlog !== undefined && nowMs - this.backlog.firstSeenMs < LONGEST_WAIT_MS;
  }
}

const LONGEST_REST_MS = 600_000;

/** Spaces out work whose cost grows with the ledger, so that it takes a small share of the time. */
export class Pace {
  private dueMs = 0;

  constructor(private readonly rest: { leastMs: number; timesTheWork: number }) {}

  get isDue(): boolean {
    return Date.now() >= this.dueMs;
  }

  async run<T>(work: () => Promise<T>): Promise<T> {
    const startMs = Date.now();
    const result = await work();
    const { leastMs, timesTheWork } = this.rest;
    const restMs = Math.min(LONGEST_REST_MS, (Date.now() - startMs) * timesTheWork);
    this.dueMs = Date.now() + Math.max(leastMs, restMs);
    return result;
  }
}
