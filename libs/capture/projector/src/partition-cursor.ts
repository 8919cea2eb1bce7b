import { type Alert, lsnReset, slotLost } from '@trueup/alerts';
import { checkCommitOrder, type Place } from '@trueup/change-events';
import {
  type FetchedBatch,
  type KafkaRecord,
  type PartitionBounds,
  partitionName,
} from '@trueup/kafka';
import type { Halt, Progress, StoredOffset } from '@trueup/store';

const RESYNC = 'Run: trueup resync';

/** Why reading cannot go on from this offset, if it cannot. */
export function lostOffsets(stored: StoredOffset, bounds: PartitionBounds): Halt | undefined {
  const { nextOffset: next, lastTimestamp, halt } = stored;
  const { low, high } = bounds;
  if (next >= low && next <= high) {
    // A topic made anew grows past our offset in time, and only the last record could tell.
    const canTell = lastTimestamp !== null && next > low;
    return halt?.cause === 'offsets_lost' && !canTell ? halt : undefined;
  }
  const detail =
    next < low
      ? `Kafka deleted offsets ${next} to ${low - 1n} of ${partitionName(bounds)} before they were applied.`
      : `${partitionName(bounds)} ends at offset ${high}, but we had reached ${next}: offsets ${high} to ${next - 1n} are gone, so the topic was made anew or cut short.`;
  return { cause: 'offsets_lost', detail: `${detail} ${RESYNC}` };
}

export const lostPartition = (stored: StoredOffset): Halt => ({
  cause: 'offsets_lost',
  detail: `Kafka no longer has ${partitionName(stored)}: whatever it held from offset ${stored.nextOffset} on is gone, so the topic was deleted or made anew. ${RESYNC}`,
});

/** One partition's place, as of the last message handed to the writer. */
export class PartitionCursor {
  /** Where the next fetch should start. */
  fetchFrom: bigint;
  isHalted = false;
  private readFrom: bigint;

  constructor(
    public progress: Progress,
    { low, high }: PartitionBounds,
  ) {
    const { nextOffset, lastTimestamp } = progress;
    this.readFrom = nextOffset >= low && nextOffset <= high ? nextOffset : low;
    // The last applied record is read again, to see that this is still the same topic.
    const canCheck = lastTimestamp !== null && this.readFrom === nextOffset && nextOffset > low;
    this.fetchFrom = canCheck ? nextOffset - 1n : this.readFrom;
  }

  /** Takes a fetched batch in, and gives the records that are new. */
  open({ records, nextOffset }: FetchedBatch): { records: KafkaRecord[]; halt?: Halt } {
    this.fetchFrom = nextOffset;
    const [first] = records;
    if (!first || BigInt(first.offset) >= this.readFrom) return { records };
    if (BigInt(first.timestamp) === this.progress.lastTimestamp)
      return { records: records.slice(1) };
    const detail = `Offsets 0 to ${first.offset} of ${partitionName(this.progress)} hold other messages than we applied, so the topic was made anew. ${RESYNC}`;
    return { records: records.slice(1), halt: { cause: 'offsets_lost', detail } };
  }

  /** Moves past these events, and returns what they show to have gone wrong in the source. */
  advance(nextOffset: bigint, last: KafkaRecord | undefined, places: Place[]): Alert[] {
    const { topic, partition } = this.progress;
    const { committedAt, commitLsn, hasStartedOver, wentBack } = checkCommitOrder(
      this.progress,
      places,
    );
    const alerts: Alert[] = [];
    if (hasStartedOver)
      alerts.push(slotLost(`The connector began ${topic} again with a new snapshot`));
    if (wentBack)
      alerts.push(lsnReset(`${topic} went back from LSN ${wentBack.from} to ${wentBack.to}`));

    const isLastRecord = last !== undefined && BigInt(last.offset) === nextOffset - 1n;
    const lastTimestamp = isLastRecord ? BigInt(last.timestamp) : null;
    this.progress = { topic, partition, nextOffset, lastTimestamp, committedAt, commitLsn };
    this.readFrom = nextOffset;
    return alerts;
  }
}
