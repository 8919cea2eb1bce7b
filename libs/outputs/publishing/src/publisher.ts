import { describeError } from '@trueup/errors';
import { type Pace, runFollower } from '@trueup/followers';
import type { Service } from '@trueup/host';
import { Counter } from 'prom-client';
import { openTopics, type OutputTopics } from './output-topics';
import { publishAmendments, publishEntries, PUBLISHER } from './publish-entries';
import { publishLetters } from './publish-letters';

/** A round this large has left more behind it. */
const BACKLOG_EVENTS = 1_000;
const PACE: Pace = {
  pauseMs: 300,
  backlog: { size: BACKLOG_EVENTS, pauseMs: 0 },
  yieldsToWriters: true,
};

/** It reads what the enricher writes, so whoever runs it runs that too. */
export const publisher: Service = {
  name: PUBLISHER,
  needs: ['TRUEUP_KAFKA_BROKERS'],
  isConfigured: ({ config, env }) =>
    config.publish.enabled &&
    // A pipeline that files alone feed may have no Kafka.
    (config.tables.length > 0 || env.optional('TRUEUP_KAFKA_BROKERS') !== undefined),
  async run(host) {
    const { context, readiness, metrics } = host;
    const { ledger, config } = context;
    const published = new Counter({
      name: 'trueup_events_published_total',
      help: 'Events that Kafka has acknowledged',
      labelNames: ['topic'],
      registers: [metrics],
    });
    let opened: OutputTopics | undefined;

    const withTopics = async (work: (topics: OutputTopics) => Promise<number>) => {
      try {
        opened ??= await openTopics(context, (topic, events) => published.inc({ topic }, events));
        return await work(opened);
      } catch (cause) {
        // A topic may have been deleted, so the next round starts afresh.
        opened?.close();
        opened = undefined;
        // Not even a wrong setting may end the process, which may be the projector's too.
        throw new Error(describeError(cause), { cause });
      }
    };

    const publishRound = async (topics: OutputTopics) => {
      const letters = await publishLetters(ledger, config.name, topics);
      // First, so that an entry amended before it went out is not sent twice for that.
      const amendments = await publishAmendments(ledger, topics);
      if (amendments >= BACKLOG_EVENTS) return amendments;
      return letters + (await publishEntries(ledger, topics));
    };

    // The topics are made at once, even if the first round has to wait for a writer.
    readiness.starting(PUBLISHER);
    await readiness.persist(PUBLISHER, () => withTopics(() => Promise.resolve(0)));
    await runFollower(host, { name: PUBLISHER, pace: PACE }, () => withTopics(publishRound));
    opened?.close();
  },
};
