import { topicsOf } from '@trueup/config';
import { capturedTables, planTopics } from '@trueup/connector';
import type { Fault } from '@trueup/errors';
import { KafkaAdmin, type PartitionBounds, partitionName } from '@trueup/kafka';
import type { TableMapping } from '@trueup/mapping';
import { sourceTopics } from '@trueup/projector';
import type { Setup } from './setup';
import { unreachable } from './unreachable';
import type { Verdict } from './verdict';

const RESYNC = 'To read the source anew, run: trueup resync';

export async function checkTopics(setup: Setup): Promise<Verdict> {
  const config = setup.streamingConfig;
  // Ours are read first, so that one beyond a partition's end is never just a race.
  const offsets = await setup.offsets();
  const admin = new KafkaAdmin(setup.context.kafka);
  const ask = async () =>
    [await admin.countBrokers(), await admin.bounds(sourceTopics(config))] as const;
  const [brokers, bounds] = await ask()
    .catch(unreachable('Kafka', 'TRUEUP_KAFKA_BROKERS'))
    .finally(() => admin.close());

  const isToCreate = setup.ownsConnector && !(await setup.isApplied());
  if (isToCreate) planTopics(config, capturedTables(config), brokers);
  const failures: Fault[] = [];
  for (const mapping of config.tables) {
    for (const topic of topicsOf(config.name, mapping)) {
      const partitions = bounds.filter((one) => one.topic === topic);
      const wasRead = offsets.some((one) => one.topic === topic && one.nextOffset > 0n);
      const fault =
        partitions.length > 0
          ? await gapIn(setup, partitions)
          : wasRead
            ? { problem: `The topic ${topic} is gone, with whatever was unread.`, advice: RESYNC }
            : await absenceOf(setup, topic, mapping);
      if (fault) failures.push(fault);
    }
  }
  const present = new Set(bounds.map(({ topic }) => topic)).size;
  const found = `${present} of ${sourceTopics(config).length} exist`;
  return {
    summary: isToCreate ? `${found}; "trueup connector apply" creates the rest` : found,
    failures,
  };
}

async function gapIn(setup: Setup, partitions: PartitionBounds[]): Promise<Fault | undefined> {
  const offsets = await setup.offsets();
  for (const partition of partitions) {
    const name = partitionName(partition);
    const stored = offsets.find((one) => partitionName(one) === name);
    if (stored?.halt) {
      return { problem: `${name} is halted (${stored.halt.cause}).`, advice: stored.halt.detail };
    }
    if (stored && (stored.nextOffset < partition.low || stored.nextOffset > partition.high)) {
      const problem = `${name} holds offsets ${partition.low} to ${partition.high}, and the ledger is at ${stored.nextOffset}, so changes were lost.`;
      return { problem, advice: RESYNC };
    }
  }
  return undefined;
}

async function absenceOf(
  setup: Setup,
  topic: string,
  mapping: TableMapping,
): Promise<Fault | undefined> {
  const problem = `Kafka has no topic ${topic}, for ${mapping.name}.`;
  if (setup.ownsConnector && mapping.topics === undefined) {
    const advice = 'Run: trueup connector apply';
    return (await setup.isApplied()) ? { problem, advice } : undefined;
  }
  // Debezium makes a topic only when it has something to write there.
  if (await isEmpty(setup, mapping)) return undefined;
  return {
    problem,
    advice: `Correct the source's "topic", or add the table to your connector's table.include.list.`,
  };
}

async function isEmpty(setup: Setup, { table }: TableMapping): Promise<boolean> {
  return setup.context.hasSource && setup.source.catalog.isEmpty(table).catch(() => false);
}
