import { LEDGER_CHECK, type Readiness } from '@trueup/host';
import { partitionName } from '@trueup/kafka';
import type { DecodedChunk } from './decoded-chunk';
import { lagOf, type SurveyedPartition } from './stream-survey';

const WRITES_CHECK = `${LEDGER_CHECK} writes`;

/**
 * Keeps the process unready until what the ledger refused is in, whoever wrote it in the end.
 * That some other write works, a heartbeat's say, proves nothing.
 */
export class RefusedWrites {
  private readonly stuckAt = new Map<string, bigint>();

  constructor(private readonly readiness: Readiness) {}

  add(chunks: DecodedChunk[], error: unknown): void {
    for (const { progress, fromOffset } of chunks.toReversed()) {
      this.stuckAt.set(partitionName(progress), fromOffset);
    }
    this.readiness.failing(WRITES_CHECK, error);
  }

  review(survey: SurveyedPartition[]): void {
    const isStuck = survey.some((one) => {
      const offset = this.stuckAt.get(partitionName(one));
      if (offset === undefined || !one.stored || one.stored.halt) return false;
      return one.stored.nextOffset <= offset && lagOf(one) > 0n;
    });
    if (isStuck) return;
    this.stuckAt.clear();
    this.readiness.ready(WRITES_CHECK);
  }
}
