import { partitionName } from '@trueup/kafka';
import { lagOf, type SurveyedPartition } from './stream-survey';

const MAX_MARKS = 1_000;

/**
 * How long each partition's oldest unread message has waited, from when its end was seen where.
 * The time of the last message that was read would take a quiet night for lag.
 */
export class BacklogAge {
  private readonly marks = new Map<string, { end: bigint; seenMs: number }[]>();

  secondsOf(partition: SurveyedPartition, nowMs = Date.now()): number {
    const name = partitionName(partition);
    const { high } = partition;
    const next = high - lagOf(partition);
    let marks = (this.marks.get(name) ?? []).filter(({ end }) => end > next && end <= high);
    if (high > (marks.at(-1)?.end ?? next)) marks.push({ end: high, seenMs: nowMs });
    if (marks.length > MAX_MARKS) marks = marks.filter((_, index) => index % 2 === 0);
    this.marks.set(name, marks);
    return (nowMs - (marks[0]?.seenMs ?? nowMs)) / 1000;
  }
}
