import { setFlagsFromString } from 'node:v8';
import type { Cause } from '@trueup/alerts';
import { namesOf } from '@trueup/config';
import { countOpenLetters } from '@trueup/dead-letters';
import type { Service, ServiceHost } from '@trueup/host';
import { KafkaAdmin, partitionName, readGroup } from '@trueup/kafka';
import { childController } from '@trueup/process';
import { advanceWatermark, readOffsets, readPipeline } from '@trueup/store';
import { EventDecoder } from './event-decoder';
import { OwnedPartitions, type Session } from './owned-partitions';
import { lostOffsets, lostPartition } from './partition-cursor';
import { ProjectorMetrics } from './projector-metrics';
import { RefusedWrites } from './refused-writes';
import {
  pipelineTopics,
  registerPartitions,
  sourceTopics,
  type SurveyedPartition,
  surveyStream,
  vanishedPartitions,
} from './stream-survey';
import { Watermark } from './watermark';

const WATCH_MS = 3_000;
const HALT_CAUSES: Cause[] = [
  'offsets_lost',
  'column_lost',
  'events_flattened',
  'dead_letter_flood',
];

export const projector: Service = {
  name: 'projector',
  needs: ['TRUEUP_KAFKA_BROKERS'],
  isConfigured: ({ config }) => config.tables.length > 0,
  async run(host) {
    if (host.context.config.tables.length > 0) await new Projector(host).run();
    else host.context.log.info('Files feed every source, so the projector has nothing to read');
  },
};

/** What a membership of the group was based on. When that changes, it joins anew. */
interface Membership {
  shape: string;
  end: Session['end'];
  owned?: OwnedPartitions;
}

class Projector {
  private readonly admin;
  private readonly decoder;
  private readonly metrics;
  private readonly refused;
  private readonly watermark = new Watermark();
  private membership?: Membership;

  constructor(private readonly host: ServiceHost) {
    this.admin = new KafkaAdmin(host.context.kafka);
    this.decoder = new EventDecoder(host.context, 'stream');
    this.metrics = new ProjectorMetrics(host.metrics);
    this.refused = new RefusedWrites(host.readiness);
  }

  async run(): Promise<void> {
    const { readiness } = this.host;
    // On a large machine V8 would let a backlog's garbage grow to four times what is in use.
    setFlagsFromString('--heap-growing-percent=120');
    await Promise.all([
      readiness.repeat('projector', 0, () => this.consume()),
      readiness.repeat('kafka', WATCH_MS, () => this.watch()),
    ]);
    this.admin.close();
  }

  private async survey(): Promise<{ partitions: SurveyedPartition[]; shape: string }> {
    const { context } = this.host;
    const { resyncs } = await readPipeline(context.ledger);
    const partitions = await surveyStream(context, this.admin, pipelineTopics(context.config));
    await registerPartitions(context, partitions);
    return { partitions, shape: [resyncs, ...partitions.map(partitionName).sort()].join() };
  }

  private async consume(): Promise<void> {
    const { host, decoder, metrics, refused } = this;
    const { config, kafka, log } = host.context;
    const { partitions, shape } = await this.survey();
    const topics = [...new Set(partitions.map(({ topic }) => topic))];
    const missing = sourceTopics(config).filter((topic) => !topics.includes(topic));
    if (missing.length > 0) {
      const problem = `Kafka has no topic ${missing.join(', ')} yet. Run: trueup connector apply`;
      if (missing.length === sourceTopics(config).length) throw new Error(problem);
      log.warn(problem);
    }

    const stop = childController(host.signal);
    let failure: { error: unknown } | undefined;
    const end = (error?: unknown) => {
      if (error !== undefined) failure ??= { error };
      stop.abort();
    };
    const membership: Membership = (this.membership = { shape, end });
    try {
      await readGroup(kafka, {
        groupId: namesOf(config.name).consumerGroup,
        topics,
        signal: stop.signal,
        assign: async (assigned, controls) => {
          await membership.owned?.release();
          // The group may know of partitions that have no stored offset yet.
          await this.survey();
          stop.signal.throwIfAborted();
          const owned = new OwnedPartitions(
            { host, decoder, metrics, refused, signal: stop.signal, end },
            controls,
          );
          membership.owned = owned;
          await owned.claim(assigned, async () => (await this.survey()).partitions);
          host.readiness.ready('projector');
          host.readiness.ready('decoding');
          log.info(`Reading ${assigned.length} partitions`);
          return owned;
        },
      });
    } finally {
      stop.abort();
      await membership.owned?.release();
    }
    if (failure) throw failure.error;
  }

  private async watch(): Promise<void> {
    const { context, readiness } = this.host;
    const { membership } = this;
    const written = membership?.owned?.written.current;
    const known = await readOffsets(context.ledger);
    const { partitions, shape } = await this.survey();
    this.refused.review(partitions);
    this.metrics.showLag(partitions);

    const halts = [
      ...partitions.flatMap(({ stored }) => stored?.halt ?? []),
      ...vanishedPartitions(context.config, known, partitions).map(lostPartition),
    ];
    if (halts[0]) readiness.failing('partitions', halts[0].detail);
    else readiness.ready('partitions');
    await context.alerts.settle(
      HALT_CAUSES,
      halts.map(({ cause, detail }) => ({
        cause: cause as Cause,
        summary: detail,
        details: { stopped: [...new Set(halts.map((halt) => halt.detail))].slice(0, 50) },
        nextStep: /trueup [a-z ]+/.exec(detail)?.[0] ?? '',
      })),
    );

    const watermark = this.watermark.observe(partitions);
    if (watermark) await advanceWatermark(context.ledger, watermark);
    if (!membership?.owned) return;
    // A ledger that was restored must be noticed even if no further message comes.
    const wasRestored = partitions.some(
      (one) => (one.stored?.nextOffset ?? 0n) < (written?.get(partitionName(one))?.offset ?? 0n),
    );
    const isOutdated =
      wasRestored ||
      shape !== membership.shape ||
      this.hasLostOffsets(membership.owned, partitions) ||
      (await this.hasFloodEnded(membership.owned));
    if (isOutdated) membership.end();
  }

  private hasLostOffsets({ cursors }: OwnedPartitions, partitions: SurveyedPartition[]): boolean {
    const topics = sourceTopics(this.host.context.config);
    return partitions.some(
      (one) =>
        one.stored &&
        cursors.get(partitionName(one))?.isHalted === false &&
        topics.includes(one.topic) &&
        lostOffsets(one.stored, one),
    );
  }

  private async hasFloodEnded({ flooded }: OwnedPartitions): Promise<boolean> {
    for (const [name, openThen] of flooded) {
      const open = await countOpenLetters(this.host.context.ledger, name);
      if (open < openThen || open === 0) return true;
    }
    return false;
  }
}
