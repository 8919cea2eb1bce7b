import { partitionName } from '@trueup/kafka';
import type { SurveyedPartition } from './stream-survey';

/**
 * Finds the source time up to which history is complete. Whatever committed before the newest
 * commit that we have seen is in Kafka by now, so it is in history once we pass today's ends.
 */
export class Watermark {
  private checkpoint?: { committedAt: string; ends: Map<string, bigint> };

  /** Gives a time when the stream has passed the pending checkpoint. */
  observe(survey: SurveyedPartition[]): string | undefined {
    const committedAt = survey
      .flatMap(({ stored }) => stored?.committedAt ?? [])
      .sort()
      .at(-1);
    const ends = new Map(survey.map((partition) => [partitionName(partition), partition.high]));
    const fresh = committedAt === undefined ? undefined : { committedAt, ends };

    const passed = [fresh, this.checkpoint].find((checkpoint) =>
      survey.every((partition) => {
        const end = checkpoint?.ends.get(partitionName(partition));
        return end !== undefined && (partition.stored?.nextOffset ?? 0n) >= end;
      }),
    );
    if (passed || this.checkpoint?.ends.size !== ends.size) this.checkpoint = fresh;
    return passed?.committedAt;
  }
}
