import { type Queryable, queryOne } from '@trueup/postgres';
import { backoffMs } from '@trueup/retry';
import { type Clock, SYSTEM_CLOCK } from './clock';
import type { Pace } from './pace';
import { WriterBacklog } from './writer-backlog';

const LONGEST_SCALED_PAUSE_MS = 600_000;

/** Returns how many items it dealt with, or 'skipped' if another process was doing it. */
export type Work = () => Promise<number | 'skipped'>;

/** Decides by its pace when one piece of repeated work is due. */
export class Schedule {
  private dueMs = -Infinity;
  private failures = 0;
  private isHeldBack = false;
  /** The values of `onChange.of`: as last seen, and as they were before the last complete run. */
  private seen = { values: '', sinceMs: 0 };
  private handled = { values: '', atMs: -Infinity };
  private readonly writerBacklog?: WriterBacklog;

  constructor(
    private readonly ledger: Queryable,
    private readonly pace: Pace,
    private readonly clock: Clock = SYSTEM_CLOCK,
  ) {
    if (pace.yieldsToWriters) this.writerBacklog = new WriterBacklog(ledger);
  }

  async isDue(): Promise<boolean> {
    const hasWork = await this.hasWork();
    const nowMs = this.clock.now();
    if (nowMs < this.dueMs) return false;
    if (this.failures > 0) return true;
    this.isHeldBack = !hasWork || (await this.writerBacklog?.exists(nowMs)) === true;
    return !this.isHeldBack;
  }

  /** Runs the work now, and sets when it is next due. Throws what the work throws. */
  async run(work: Work): Promise<void> {
    const { values } = this.seen;
    const startMs = this.clock.now();
    const size = await work().catch((error: unknown) => {
      this.failures++;
      const { retry } = this.pace;
      if (retry)
        this.dueMs = this.clock.now() + backoffMs(this.failures, retry.firstMs, retry.longestMs);
      throw error;
    });
    const endMs = this.clock.now();
    this.failures = 0;
    if (size !== 'skipped') this.handled = { values, atMs: endMs };
    this.dueMs = endMs + this.pauseAfter(size === 'skipped' ? 0 : size, endMs - startMs);
  }

  async runIfDue(work: Work): Promise<void> {
    if (await this.isDue()) await this.run(work);
  }

  /** Waits until the work may be due. Work that was held back is considered again after one pause. */
  wait(signal: AbortSignal): Promise<void> {
    const leftMs = Math.ceil(this.dueMs - this.clock.now());
    return this.clock.sleep(Math.max(leftMs, this.isHeldBack ? this.pace.pauseMs : 0), signal);
  }

  private pauseAfter(size: number, tookMs: number): number {
    const { pauseMs, backlog, pauseFactor = 0 } = this.pace;
    if (backlog && size >= backlog.size) return backlog.pauseMs;
    return Math.max(pauseMs, Math.min(LONGEST_SCALED_PAUSE_MS, tookMs * pauseFactor));
  }

  private async hasWork(): Promise<boolean> {
    if (!this.pace.onChange) return true;
    const { of, quietMs, busyEveryMs, idleEveryMs } = this.pace.onChange;
    const sql = `SELECT json_build_array(${of.map((one) => `(${one})`).join(', ')})::text AS "values"`;
    const { values } = await queryOne<{ values: string }>(this.ledger, sql);
    const nowMs = this.clock.now();
    if (values !== this.seen.values) this.seen = { values, sinceMs: nowMs };

    const ageMs = nowMs - this.handled.atMs;
    if (values === this.handled.values) return ageMs >= idleEveryMs;
    return nowMs - this.seen.sinceMs >= quietMs || ageMs >= busyEveryMs;
  }
}
