import { Counter, Gauge, Histogram, type Registry } from 'prom-client';
import type { Written } from '../write-batch';
import type { Piece } from './piece';

export class ProjectorMetrics {
  readonly lag;
  private readonly events;
  private readonly held;
  private readonly entries;
  private readonly conflicts;
  private readonly latency;

  constructor(registry: Registry) {
    const registers = [registry];
    this.events = new Counter({
      name: 'trueup_events_total',
      help: 'Changes, by what became of them',
      labelNames: ['outcome'],
      registers,
    });
    this.held = new Counter({
      name: 'trueup_dead_letters_total',
      help: 'Dead letters written, by reason',
      labelNames: ['reason'],
      registers,
    });
    this.entries = new Counter({
      name: 'trueup_entries_total',
      help: 'History entries written',
      registers,
    });
    this.conflicts = new Counter({
      name: 'trueup_version_conflicts_total',
      help: 'Balance writes tried again because the version had moved on',
      registers,
    });
    this.lag = new Gauge({
      name: 'trueup_consumer_lag_messages',
      help: 'Messages in Kafka that are not yet applied',
      labelNames: ['topic'],
      registers,
    });
    this.latency = new Histogram({
      name: 'trueup_commit_to_visible_seconds',
      help: "From a change's commit in the source to its commit in the ledger",
      buckets: [0.025, 0.05, 0.1, 0.25, 0.5, 1, 5, 15, 60, 300],
      registers,
    });
    for (const outcome of ['applied', 'replayed', 'held']) this.events.inc({ outcome }, 0);
  }

  record(pieces: Piece[], { tally, letters }: Written): void {
    this.events.inc({ outcome: 'applied' }, tally.applied);
    this.events.inc({ outcome: 'replayed' }, tally.replays);
    this.events.inc({ outcome: 'held' }, tally.held);
    this.entries.inc(tally.entries);
    this.conflicts.inc(tally.conflicts);
    for (const { hold } of letters) this.held.inc({ reason: hold.reason });

    // The oldest change of each piece stands for it.
    for (const {
      inputs: [first],
    } of pieces) {
      if (!first || !('committedAt' in first) || first.committedAt === null) continue;
      this.latency.observe(Math.max(0, Date.now() - Date.parse(first.committedAt)) / 1000);
    }
  }
}
