import { AlertStore } from '@trueup/alerts';
import { type Config, namesOf, topicsOf } from '@trueup/config';
import type { Context } from '@trueup/host';
import { type KafkaAdmin, type PartitionBounds, partitionName } from '@trueup/kafka';
import { inTransaction } from '@trueup/postgres';
import { addPartitions, readOffsets, type StoredOffset } from '@trueup/store';

export const sourceTopics = ({ name, tables }: Config): string[] =>
  tables.flatMap((table) => topicsOf(name, table));

export const pipelineTopics = (config: Config): string[] => [
  ...sourceTopics(config),
  namesOf(config.name).heartbeatTopic,
];

/** A partition as Kafka has it, with our place in it. */
export interface SurveyedPartition extends PartitionBounds {
  stored: StoredOffset | undefined;
}

/** Our offsets are read first, so that one beyond a partition's end is never just a race. */
export async function surveyStream(
  { ledger }: Context,
  admin: KafkaAdmin,
  topics: string[],
): Promise<SurveyedPartition[]> {
  const stored = new Map(
    (await readOffsets(ledger)).map((offset) => [partitionName(offset), offset]),
  );
  const bounds = await admin.bounds(topics);
  return bounds.map((partition) => ({
    ...partition,
    stored: stored.get(partitionName(partition)),
  }));
}

/** The sources' partitions that Kafka has lost, of those that we knew before the survey. */
export function vanishedPartitions(
  config: Config,
  known: StoredOffset[],
  survey: SurveyedPartition[],
): StoredOffset[] {
  const present = new Set(survey.map(partitionName));
  const topics = sourceTopics(config);
  return known.filter((one) => topics.includes(one.topic) && !present.has(partitionName(one)));
}

export function lagOf({ low, high, stored }: SurveyedPartition): bigint {
  const lag = high - (stored?.nextOffset ?? low);
  return lag > 0n ? lag : 0n;
}

/** Starts keeping offsets for new partitions, and raises the alarm if a topic has grown some. */
export async function registerPartitions(
  { ledger, log, config }: Context,
  survey: SurveyedPartition[],
): Promise<void> {
  const added = survey.filter(({ stored }) => !stored);
  if (added.length === 0) return;
  const ofSources = added.filter(({ topic }) => sourceTopics(config).includes(topic));
  const grown = ofSources.find(({ topic }) =>
    survey.some((old) => old.stored && old.topic === topic),
  );

  await inTransaction(ledger, async (tx) => {
    await addPartitions(
      tx,
      added.map((partition) => ({ ...partition, offset: partition.low })),
    );
    if (!grown) return;
    const count = survey.filter(({ topic }) => topic === grown.topic).length;
    await new AlertStore(tx, log).raise({
      cause: 'partitions_changed',
      summary: `${grown.topic} now has ${count} partitions, so a row's changes may have arrived out of order.`,
      details: {},
      nextStep: 'trueup reconcile --all --repair',
    });
  });
  for (const partition of ofSources.filter(({ low }) => low > 0n)) {
    log.warn(
      `${partitionName(partition)} starts at offset ${partition.low}, so older rows may be missing. To read them from the source, run: trueup resync`,
    );
  }
}
