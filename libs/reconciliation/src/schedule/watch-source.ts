import { type Alert, lsnReset, slotLost } from '@trueup/alerts';
import { namesOf } from '@trueup/config';
import { withDeadline } from '@trueup/runtime';
import { type Context, LEDGER_CHECK, type ServiceHost } from '@trueup/service';
import { readSystemId, readWalEnd } from '@trueup/source';
import { readOffsets, readPipeline, saveSourceSystem } from '@trueup/store';
import { Gauge } from 'prom-client';
import { feedingSlots } from '../fence/slot-leg';
import { ConnectorKeeper } from './connector-keeper';

const WATCH_MS = 3_000;
const ANSWER_MS = 10_000;
/** What the projector gets to speak up, when all of us have just started or got the ledger back. */
const GRACE_MS = 30_000;

/** Watches for what Kafka's lag cannot show: a stream that has stopped, or lost its footing. */
export async function watchSource({ context, readiness, metrics }: ServiceHost): Promise<void> {
  const registers = [metrics];
  const silence = new Gauge({
    name: 'trueup_stream_silence_seconds',
    help: 'Since the projector last got a change or a heartbeat',
    registers,
  });
  const retained = new Gauge({
    name: 'trueup_slot_retained_bytes',
    help: 'WAL that the source keeps for a slot',
    labelNames: ['slot'],
    registers,
  });
  const { heartbeatTopic } = namesOf(context.config.name);
  let slotProblem: { text: string; sinceMs: number } | undefined;
  let isOwnConnector: boolean | undefined;
  let watchingSinceMs = Date.now();

  const watchSlots = async () => {
    const { slots, own, problem } = await checkFooting(context);
    isOwnConnector = own !== undefined;
    slotProblem = problem
      ? { text: problem, sinceMs: slotProblem?.sinceMs ?? Date.now() }
      : undefined;
    for (const { name, retainedBytes } of slots)
      retained.set({ slot: name }, Number(retainedBytes));
  };

  const watchSilence = async () => {
    const offsets = await readOffsets(context.ledger);
    const silentMs = Math.min(...offsets.map(({ idleSeconds }) => idleSeconds * 1000));
    if (offsets.length > 0) silence.set(silentMs / 1000);
    // Without our heartbeat, silence may be an idle source, and only the slot can tell.
    const hasHeartbeat = offsets.some(({ topic }) => topic === heartbeatTopic);
    const stalledMs = hasHeartbeat
      ? silentMs
      : Math.min(silentMs, Date.now() - (slotProblem?.sinceMs ?? Infinity));
    const { stale_after: limitMs } = context.config.alerts;
    const isStalled = stalledMs >= limitMs;
    if (LEDGER_CHECK in readiness.current) watchingSinceMs = Date.now();
    if (isStalled && Date.now() - watchingSinceMs < Math.min(limitMs, GRACE_MS)) return;
    await context.alerts.settle(
      ['pipeline_stalled'],
      isStalled ? [stalled(stalledMs, slotProblem?.text)] : [],
    );
  };

  const keeper = new ConnectorKeeper(context);
  const watchConnect = async () => {
    isOwnConnector ??= (await feedingSlots(context)).own !== undefined;
    if (isOwnConnector && context.env.optional('TRUEUP_CONNECT_URL')) await keeper.check();
  };

  await Promise.all([
    readiness.repeat('source', WATCH_MS, () =>
      withDeadline(ANSWER_MS, 'The source database', watchSlots()),
    ),
    readiness.repeat('staleness', WATCH_MS, () =>
      watchSilence().catch((error: unknown) => {
        watchingSinceMs = Date.now();
        throw error;
      }),
    ),
    readiness.repeat('connector', WATCH_MS, () =>
      withDeadline(ANSWER_MS, 'Kafka Connect', watchConnect()),
    ),
  ]);
}

const stalled = (stalledMs: number, slotProblem: string | undefined): Alert => ({
  cause: 'pipeline_stalled',
  summary: `The ledger is stale: nothing has reached it for ${Math.round(stalledMs / 1000)} s, ${slotProblem ? `and ${slotProblem}` : 'not even a heartbeat'}.`,
  details: {},
  nextStep: 'trueup connector status, then: trueup wait --timeout 10',
});

/** Raises the alarm if the source is no longer the one whose positions the ledger holds. */
async function checkFooting(context: Context): ReturnType<typeof feedingSlots> {
  const { ledger, source, alerts, config } = context;
  const { sourceSystem, resyncs } = await readPipeline(ledger);
  const seen = (await readOffsets(ledger)).reduce(
    (most, { commitLsn }) => (commitLsn && commitLsn > most ? commitLsn : most),
    0n,
  );
  const [system, walEnd, feeding] = [
    await readSystemId(source),
    await readWalEnd(source),
    await feedingSlots(context),
  ];
  // A resync in between has made what we read of the ledger obsolete.
  if ((await readPipeline(ledger)).resyncs !== resyncs || seen === 0n) return feeding;

  if (system && !sourceSystem) await saveSourceSystem(ledger, system);
  const slotName = feeding.own ?? config.connector.slot;
  const slot = feeding.slots.find(({ name }) => name === slotName);
  if (system && sourceSystem && system !== sourceSystem)
    await alerts.raise(lsnReset('The source is another Postgres cluster than before'));
  else if (walEnd < seen)
    await alerts.raise(
      lsnReset(`The source's WAL ends at LSN ${walEnd}, and we have seen ${seen}`),
    );
  else if (slotName && (!slot || slot.isLost))
    await alerts.raise(slotLost(`The source no longer has the WAL of slot ${slotName}`));
  return feeding;
}
