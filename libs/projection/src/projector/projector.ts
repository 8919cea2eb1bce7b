import type { Cause } from '@trueup/alerts';
import { namesOf } from '@trueup/config';
import { KafkaAdmin, partitionName, readGroup } from '@trueup/kafka';
import { childController } from '@trueup/runtime';
import type { Service, ServiceHost } from '@trueup/service';
import { advanceWatermark, countOpenLetters, readPipeline } from '@trueup/store';
import { EventDecoder } from '../event-decoder';
import { OwnedPartitions, type Session, WRITES_CHECK } from './owned-partitions';
import { lostOffsets } from './partition-cursor';
import { ProjectorMetrics } from './projector-metrics';
import {
  lagOf,
  pipelineTopics,
  registerPartitions,
  sourceTopics,
  type SurveyedPartition,
  surveyStream,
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
  run: (host) => new Projector(host).run(),
};

/** What a membership of the group was based on. When that changes, it joins anew. */
interface Membership {
  shape: string;
  end: Session['end'];
  owned?: OwnedPartitions;
  openLetters?: number;
}

class Projector {
  private readonly admin;
  private readonly decoder;
  private readonly metrics;
  private readonly watermark = new Watermark();
  private membership?: Membership;

  constructor(private readonly host: ServiceHost) {
    this.admin = new KafkaAdmin(host.context.kafka);
    this.decoder = new EventDecoder(host.context, 'stream');
    this.metrics = new ProjectorMetrics(host.metrics);
  }

  async run(): Promise<void> {
    const { readiness } = this.host;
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
    const { host, decoder, metrics } = this;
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
          const names = new Set(assigned.map(partitionName));
          const mine = (await this.survey()).partitions.filter((one) =>
            names.has(partitionName(one)),
          );
          stop.signal.throwIfAborted();
          const owned = new OwnedPartitions(
            { host, decoder, metrics, signal: stop.signal, end },
            controls,
          );
          membership.owned = owned;
          await owned.claim(mine);
          host.readiness.ready('projector');
          host.readiness.ready('decoding');
          log.info(`Reading ${mine.length} partitions`);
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
    const { partitions, shape } = await this.survey();

    const lags = new Map<string, bigint>();
    for (const one of partitions) lags.set(one.topic, (lags.get(one.topic) ?? 0n) + lagOf(one));
    for (const [topic, lag] of lags) this.metrics.lag.set({ topic }, Number(lag));

    const halts = partitions.flatMap(({ stored }) => stored?.halt ?? []);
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
    if (await this.isOutdated(partitions, shape)) this.membership?.end();
  }

  private async isOutdated(partitions: SurveyedPartition[], shape: string): Promise<boolean> {
    const { membership } = this;
    if (!membership?.owned) return false;
    const cursorOf = (one: SurveyedPartition) => membership.owned?.cursors.get(partitionName(one));
    const mine = partitions.filter(cursorOf);
    // With nothing left to write, no write will come along to clear an earlier failure.
    if (mine.every((one) => lagOf(one) === 0n)) this.host.readiness.ready(WRITES_CHECK);

    const { config, ledger } = this.host.context;
    const hasLostOffsets = mine.some(
      (one) =>
        one.stored &&
        !cursorOf(one)?.isHalted &&
        sourceTopics(config).includes(one.topic) &&
        lostOffsets(one.stored.nextOffset, one),
    );
    const lettersBefore = membership.openLetters ?? 0;
    const isFlooded = mine.some(({ stored }) => stored?.halt?.cause === 'dead_letter_flood');
    membership.openLetters = isFlooded ? await countOpenLetters(ledger) : undefined;
    return (
      shape !== membership.shape ||
      hasLostOffsets ||
      (membership.openLetters ?? Infinity) < lettersBefore
    );
  }
}
