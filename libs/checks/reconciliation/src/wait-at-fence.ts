import { describeError } from '@trueup/errors';
import { readFollower } from '@trueup/followers';
import type { Context } from '@trueup/host';
import { KafkaAdmin, type PartitionBounds, partitionName } from '@trueup/kafka';
import { lagOf, sourceTopics } from '@trueup/projector';
import { sleep, withDeadline } from '@trueup/retry';
import { sourceOf } from '@trueup/source-postgres';
import { readOffsets } from '@trueup/store';
import { WINDOWS_FOLLOWER } from '@trueup/windows';

const POLL_MS = 100;
const ANSWER_MS = 15_000;
/** A partition that is still halted after this long is waiting for a person. */
const HALT_TIMEOUT_MS = 10_000;

/** The pipeline did not catch up. The message says what it was waiting for. */
export class NotCaughtUp extends Error {}

export interface WaitOptions {
  untilMs: number;
  signal?: AbortSignal;
  onWaiting?: (obstacle: string) => void;
}

/** Returns once all that the source has committed by now is in balances and windows. */
export async function waitAtFence(context: Context, waiting: WaitOptions): Promise<void> {
  const { ledger, config } = context;
  if (config.tables.length > 0) await waitForStream(context, waiting);

  let target: bigint | undefined;
  await pass(waiting, async () => {
    const { position, head } = await readFollower(ledger, WINDOWS_FOLLOWER);
    target ??= head;
    return position < target ? 'the aggregator is behind (is it running?)' : undefined;
  });
}

async function waitForStream(context: Context, waiting: WaitOptions): Promise<void> {
  const { config } = context;
  // Made before the wait, since no amount of waiting brings a setting that is missing.
  const fence = sourceOf(context).stream.fence();
  const admin = new KafkaAdmin(context.kafka);
  try {
    await pass(waiting, () => fence.obstacle());

    let ends: PartitionBounds[] | undefined;
    let haltedSinceMs: number | undefined;
    await pass(waiting, async () => {
      ends ??= await admin.bounds(sourceTopics(config));
      const { behind, halt } = await compareOffsets(context, ends);
      haltedSinceMs = halt ? (haltedSinceMs ?? Date.now()) : undefined;
      if (haltedSinceMs && Date.now() - haltedSinceMs > HALT_TIMEOUT_MS)
        throw new NotCaughtUp(halt);
      return (
        halt ??
        (behind > 0n ? `the projector has ${behind} messages to apply (is it running?)` : undefined)
      );
    });
  } finally {
    admin.close();
  }
}

async function compareOffsets({ ledger }: Context, ends: PartitionBounds[]) {
  const offsets = new Map(
    (await readOffsets(ledger)).map((offset) => [partitionName(offset), offset]),
  );
  let behind = 0n;
  let halt: string | undefined;
  for (const end of ends) {
    const stored = offsets.get(partitionName(end));
    const lag = lagOf({ ...end, stored });
    behind += lag;
    // A topic that was made anew may end before our offset, and yet hold changes that we lack.
    if (stored?.halt && (lag > 0n || stored.halt.cause === 'offsets_lost'))
      halt = stored.halt.detail;
  }
  return { behind, halt };
}

/** Polls until `obstacle` gives none. A neighbour that is down is one more obstacle. */
async function pass(
  { untilMs, signal, onWaiting }: WaitOptions,
  obstacle: () => Promise<string | undefined>,
) {
  for (;;) {
    const answerMs = Math.min(ANSWER_MS, Math.max(2_000, untilMs - Date.now()));
    const waitingFor = await withDeadline(answerMs, 'A database or Kafka', obstacle()).catch(
      (error: unknown) => {
        if (error instanceof NotCaughtUp) throw error;
        return describeError(error);
      },
    );
    if (waitingFor === undefined) return;
    signal?.throwIfAborted();
    if (Date.now() >= untilMs)
      throw new NotCaughtUp(`The pipeline did not catch up in time: ${waitingFor}`);
    onWaiting?.(waitingFor);
    await sleep(POLL_MS, signal);
  }
}
