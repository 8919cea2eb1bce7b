import { namesOf } from '@trueup/config';
import { connectOf, connectorGauges, ConnectorSupervisor } from '@trueup/connector';
import type { Context, ServiceHost } from '@trueup/host';
import { KafkaAdmin } from '@trueup/kafka';
import { lagOf, pipelineTopics, surveyStream } from '@trueup/projector';
import { withDeadline } from '@trueup/retry';
import { type FeedingSlots, sourceOf } from '@trueup/source-postgres';
import { readOffsets, readPipeline, saveSourceSystem } from '@trueup/store';
import { Gauge } from 'prom-client';

const WATCH_MS = 3_000;
const ANSWER_MS = 10_000;

/** Watches for what Kafka's lag cannot show: a stream that has stopped, or whose source has moved. */
export async function watchSource(host: ServiceHost): Promise<void> {
  const { context, readiness, metrics, watchdog } = host;
  const retained = new Gauge({
    name: 'trueup_slot_retained_bytes',
    help: 'WAL that the source keeps for a slot',
    labelNames: ['slot'],
    registers: [metrics],
  });
  let isOwnConnector: boolean | undefined;

  const watchSlots = async () => {
    const { slots, own, problem } = await checkSourceIdentity(context);
    isOwnConnector = own !== undefined;
    watchdog.witness('source', problem);
    retained.reset();
    for (const { name, retainedBytes } of slots)
      if (retainedBytes !== null) retained.set({ slot: name }, Number(retainedBytes));
  };

  const showConnector = connectorGauges(metrics);
  const supervisor = new ConnectorSupervisor(context);
  const watchConnect = async () => {
    isOwnConnector ??= await sourceOf(context).stream.isPrepared();
    if (!isOwnConnector || !context.env.optional('TRUEUP_CONNECT_URL')) return;
    const status = withDeadline(ANSWER_MS / 2, 'Kafka Connect', connectOf(context).status());
    showConnector(await status.catch(() => 'unknown' as const));
    await supervisor.check();
  };

  const admin = new KafkaAdmin(context.kafka);
  await Promise.all([
    readiness.repeat('source', WATCH_MS, () =>
      withDeadline(ANSWER_MS, 'The source database', watchSlots()),
    ),
    readiness.repeat('backlog', WATCH_MS, async () =>
      watchdog.witness('kafka', await unreadBacklog(context, admin)),
    ),
    readiness.repeat('connector', WATCH_MS, () =>
      withDeadline(ANSWER_MS, 'Kafka Connect', watchConnect()),
    ),
  ]);
  admin.close();
}

/** Where no heartbeat has reached the ledger, only Kafka can tell a dead projector from a quiet day. */
async function unreadBacklog(context: Context, admin: KafkaAdmin): Promise<string | undefined> {
  const { ledger, config } = context;
  const { heartbeatTopic } = namesOf(config.name);
  if ((await readOffsets(ledger)).some(({ topic }) => topic === heartbeatTopic)) return undefined;
  const survey = surveyStream(context, admin, pipelineTopics(config));
  const partitions = await withDeadline(ANSWER_MS, 'Kafka', survey).catch(() => undefined);
  if (!partitions) return 'Kafka does not answer';
  // A halted partition has an alert of its own.
  const isUnread = partitions.some((one) => !one.stored?.halt && lagOf(one) > 0n);
  return isUnread ? 'no projector is reading the messages that wait in Kafka' : undefined;
}

/** Raises an alert if the source is no longer the one whose positions the ledger holds. */
async function checkSourceIdentity(context: Context): Promise<FeedingSlots> {
  const { ledger, alerts } = context;
  const { sourceSystem: system, resyncs } = await readPipeline(ledger);
  const commits = (await readOffsets(ledger)).map(({ commitLsn }) => commitLsn);
  const { newSystem, alert, ...feeding } = await sourceOf(context).stream.checkContinuity({
    system,
    commits,
  });
  // A resync in between has made what we read of the ledger obsolete.
  if ((await readPipeline(ledger)).resyncs !== resyncs) return feeding;

  if (newSystem) await saveSourceSystem(ledger, newSystem);
  if (alert) await alerts.raise(alert);
  return feeding;
}
