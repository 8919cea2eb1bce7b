import { describeError } from '@trueup/errors';
import { Throttle } from '@trueup/followers';
import type { Service } from '@trueup/host';
import { Counter } from 'prom-client';
import { openTopics, type OutputTopics } from './output-topics';
import { publishAmendments, publishEntries, PUBLISHER } from './publish-entries';
import { publishLetters } from './publish-letters';

const PAUSE_MS = 300;
/** A round this large has left more behind it. */
const BACKLOG_EVENTS = 1_000;

/** It reads what the enricher writes, so whoever runs it runs that too. */
export const publisher: Service = {
  name: PUBLISHER,
  needs: ['TRUEUP_KAFKA_BROKERS'],
  isConfigured: ({ config, env }) =>
    config.publish.enabled &&
    // A pipeline that files alone feed may have no Kafka.
    (config.tables.length > 0 || env.optional('TRUEUP_KAFKA_BROKERS') !== undefined),
  async run({ context, readiness, metrics }) {
    const { ledger, config } = context;
    const published = new Counter({
      name: 'trueup_events_published_total',
      help: 'Events that Kafka has acknowledged',
      labelNames: ['topic'],
      registers: [metrics],
    });
    const throttle = new Throttle(ledger);
    let topics: OutputTopics | undefined;

    const publishRound = async () => {
      topics ??= await openTopics(context, (topic, events) => published.inc({ topic }, events));
      if (await throttle.mustYield()) return 0;
      const letters = await publishLetters(ledger, config.name, topics);
      // First, so that an entry amended before it went out is not sent twice for that.
      const amendments = await publishAmendments(ledger, topics);
      if (amendments >= BACKLOG_EVENTS) return amendments;
      return letters + (await publishEntries(ledger, topics));
    };

    await readiness.repeat(PUBLISHER, PAUSE_MS, async () => {
      try {
        return (await publishRound()) >= BACKLOG_EVENTS ? 0 : PAUSE_MS;
      } catch (cause) {
        // A topic may have been deleted, so the next round starts afresh.
        topics?.close();
        topics = undefined;
        // Not even a wrong setting may end the process, which may be the projector's too.
        throw new Error(describeError(cause), { cause });
      }
    });
    topics?.close();
  },
};
