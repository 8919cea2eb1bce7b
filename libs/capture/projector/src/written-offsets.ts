import { type GroupControls, type PartitionId, partitionName } from '@trueup/kafka';
import type { Progress } from '@trueup/store';

const COMMIT_MS = 1_000;

/** The offsets that the ledger is known to hold. Kafka is told of them too, for lag tools. */
export class WrittenOffsets {
  private readonly offsets = new Map<string, PartitionId & { offset: bigint }>();
  private readonly timer = setInterval(() => this.commit(), COMMIT_MS);
  private hasChanged = false;

  constructor(private readonly controls: GroupControls) {}

  /** A copy, by partition name. */
  get current(): Map<string, { offset: bigint }> {
    return new Map(this.offsets);
  }

  note({ topic, partition, nextOffset: offset }: Progress): void {
    this.offsets.set(partitionName({ topic, partition }), { topic, partition, offset });
    this.hasChanged = true;
  }

  close(): void {
    clearInterval(this.timer);
    this.commit();
  }

  /** All of them, which also makes up for an earlier commit that failed. */
  private commit(): void {
    if (this.hasChanged) this.controls.commit([...this.offsets.values()]);
    this.hasChanged = false;
  }
}
