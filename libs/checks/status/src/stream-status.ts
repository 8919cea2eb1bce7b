import { namesOf } from '@trueup/config';
import { connectOf, troubleWith } from '@trueup/connector';
import type { Context } from '@trueup/host';
import { KafkaAdmin } from '@trueup/kafka';
import { lagOf, sourceTopics, surveyStream } from '@trueup/projector';
import { sourceOf } from '@trueup/source-postgres';
import { requireCurrentSchema } from '@trueup/store';
import { feedsFromKafka, ownsConnector, slotNames } from './feeding';
import type { Reading } from './part';

export interface SourceFacts {
  slots: {
    name: string;
    active: boolean;
    retained_bytes: string | null;
    /** WAL that the connector has yet to confirm. */
    unconfirmed_bytes: string | null;
  }[];
}

export async function readSource(context: Context): Promise<Reading<SourceFacts> | undefined> {
  if (!context.hasSource) return undefined;
  const all = await sourceOf(context).stream.slots();
  const names = feedsFromKafka(context) ? slotNames(context, all) : [];
  const slots = all.filter(({ name }) => names.includes(name));
  const missing = names.find((name) => !slots.some((slot) => slot.name === name));
  const lost = slots.find(({ isLost }) => isLost);
  return {
    slots: slots.map(({ name, isActive, retainedBytes, unconfirmedBytes }) => ({
      name,
      active: isActive,
      retained_bytes: retainedBytes,
      unconfirmed_bytes: unconfirmedBytes,
    })),
    problem: missing
      ? `The source has no replication slot ${missing}`
      : lost && `The source no longer has the WAL of slot ${lost.name}`,
  };
}

export interface ConnectorFacts {
  name: string;
  /** Connect's word, such as RUNNING or PAUSED. Null if there is no such connector. */
  status: string | null;
  tasks: { id: number; status: string }[];
}

export async function readConnector(
  context: Context,
): Promise<Reading<ConnectorFacts> | undefined> {
  if (!ownsConnector(context) || !context.env.optional('TRUEUP_CONNECT_URL')) return undefined;
  const status = await connectOf(context).status();
  return {
    name: namesOf(context.config.name).connector,
    status: status?.connector.state ?? null,
    tasks: status?.tasks.map(({ id, state }) => ({ id, status: state })) ?? [],
    problem: troubleWith(status),
  };
}

export interface LagFacts {
  /** In Kafka, and not yet in the ledger. */
  messages: number;
  topics: { topic: string; partitions: number; messages: number }[];
}

export async function readLag(context: Context): Promise<Reading<LagFacts> | undefined> {
  if (!feedsFromKafka(context)) return undefined;
  await requireCurrentSchema(context.ledger);
  const names = sourceTopics(context.config);
  const admin = new KafkaAdmin(context.kafka);
  const survey = await surveyStream(context, admin, names).finally(() => admin.close());
  const topics = names.map((topic) => {
    const lags = survey.filter((one) => one.topic === topic).map(lagOf);
    const messages = Number(lags.reduce((sum, lag) => sum + lag, 0n));
    return { topic, partitions: lags.length, messages };
  });
  return {
    messages: topics.reduce((sum, { messages }) => sum + messages, 0),
    topics,
    problem: survey.find(({ stored }) => stored?.halt)?.stored?.halt?.detail,
  };
}
