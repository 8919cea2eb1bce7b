import { type Queryable, queryOne } from '@trueup/postgres';
import type { Status } from '../shapes/pipeline';

export const SAMPLE_MS = 5_000;
const KEPT_SAMPLES = 120;

/** The pace of events, from the ledger's counts, since the projector may be another process. */
export class Throughput {
  samples: Status['throughput'] = [];
  private last?: { events: number; atMs: number };

  constructor(private readonly ledger: Queryable) {}

  async sample(): Promise<void> {
    const sql = 'SELECT coalesce(sum(applied + duplicates + held), 0) AS events FROM event_counts';
    const events = Number((await queryOne<{ events: string }>(this.ledger, sql)).events);
    const atMs = Date.now();
    if (this.last && atMs > this.last.atMs) {
      const perSecond = (Math.max(0, events - this.last.events) * 1_000) / (atMs - this.last.atMs);
      const sample = {
        at: new Date(atMs).toISOString(),
        events_per_second: Math.round(perSecond * 10) / 10,
      };
      this.samples = [...this.samples, sample].slice(-KEPT_SAMPLES);
    }
    this.last = { events, atMs };
  }
}
