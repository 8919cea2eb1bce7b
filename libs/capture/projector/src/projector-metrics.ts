import { NULL_REASONS, SCHEMA_REASONS, type Written } from '@trueup/write-path';
import { Counter, Gauge, Histogram, type Registry } from 'prom-client';
import { BacklogAge } from './backlog-age';
import type { DecodedChunk } from './decoded-chunk';
import { lagOf, type SurveyedPartition } from './stream-survey';

export class ProjectorMetrics {
  private readonly lag;
  private readonly delay;
  private readonly backlogAge = new BacklogAge();
  private readonly events;
  private readonly held;
  private readonly schemaFailures;
  private readonly nulls;
  private readonly warnings;
  private readonly entries;
  private readonly conflicts;
  private readonly latency;

  constructor(registry: Registry) {
    const registers = [registry];
    this.events = new Counter({
      name: 'trueup_events_total',
      help: 'Changes, by what became of them: applied, replayed (a duplicate) or held',
      labelNames: ['outcome'],
      registers,
    });
    this.held = new Counter({
      name: 'trueup_dead_letters_total',
      help: 'Dead letters written, by reason',
      labelNames: ['reason'],
      registers,
    });
    this.schemaFailures = new Counter({
      name: 'trueup_schema_failures_total',
      help: 'Changes held because they could not be decoded',
      registers,
    });
    this.nulls = new Counter({
      name: 'trueup_null_events_total',
      help: 'Changes held for a NULL where a value is needed',
      registers,
    });
    this.warnings = new Counter({
      name: 'trueup_rule_warnings_total',
      help: 'Rows that broke a rule which only warns, by rule',
      labelNames: ['rule'],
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
    this.delay = new Gauge({
      name: 'trueup_consumer_lag_seconds',
      help: 'How long the oldest of those messages has been seen to wait',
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
    for (const reason of [...SCHEMA_REASONS, ...NULL_REASONS]) this.held.inc({ reason }, 0);
  }

  showLag(partitions: SurveyedPartition[]): void {
    const delays = new Map<string, number>();
    this.lag.reset();
    for (const partition of partitions) {
      const { topic } = partition;
      this.lag.inc({ topic }, Number(lagOf(partition)));
      delays.set(topic, Math.max(delays.get(topic) ?? 0, this.backlogAge.secondsOf(partition)));
    }
    this.delay.reset();
    for (const [topic, seconds] of delays) this.delay.set({ topic }, seconds);
  }

  record(chunks: DecodedChunk[], { tally, letters, counts, warnings }: Written): void {
    this.events.inc({ outcome: 'applied' }, tally.applied);
    this.events.inc({ outcome: 'replayed' }, tally.replays);
    this.events.inc({ outcome: 'held' }, tally.held);
    for (const { schema_failures, nulls } of counts) {
      this.schemaFailures.inc(schema_failures);
      this.nulls.inc(nulls);
    }
    for (const { rule, count } of warnings) this.warnings.inc({ rule }, count);
    this.entries.inc(tally.entries);
    this.conflicts.inc(tally.conflicts);
    for (const { hold } of letters) this.held.inc({ reason: hold.reason });

    // The oldest change of each chunk stands for it.
    for (const {
      inputs: [first],
    } of chunks) {
      if (!first || !('committedAt' in first) || first.committedAt === null) continue;
      this.latency.observe(Math.max(0, Date.now() - Date.parse(first.committedAt)) / 1000);
    }
  }
}
