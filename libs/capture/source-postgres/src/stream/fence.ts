import { type Config, namesOf } from '@trueup/config';
import { errorCode } from '@trueup/errors';
import type { Queryable } from '@trueup/postgres';
import { INSUFFICIENT_PRIVILEGE, READ_ONLY_TRANSACTION } from '../error-codes';
import type { Fence } from '../interface/stream';
import { feedingSlots } from './feeding-slots';
import { heartbeatSql, readWalEnd } from './replication';

const NOT_ALLOWED = [INSUFFICIENT_PRIVILEGE, READ_ONLY_TRANSACTION];
const SETTLING_MS = 3_000;

/** Waits for every slot that feeds the pipeline to confirm the WAL that there is now. */
export class SlotFence implements Fence {
  private target?: bigint;
  private receivedAtMs?: number;

  constructor(
    private readonly source: Queryable,
    private readonly config: Config,
  ) {}

  async obstacle(): Promise<string | undefined> {
    const { slots, own, problem } = await feedingSlots(this.source, this.config);
    if (problem) {
      // A slot made after the target was read would start beyond it, with its snapshot yet to come.
      this.target = this.receivedAtMs = undefined;
      return problem;
    }
    const target = (this.target ??= await readWalEnd(this.source));
    const behind = slots.filter(({ confirmedLsn }) => BigInt(confirmedLsn ?? 0) < target);
    if (behind.length === 0) return undefined;
    if (own) await this.beat();

    // Someone else's connector has no heartbeat of ours, so on an idle source it confirms nothing.
    const hasReceived = behind.every(
      ({ name, receivedLsn }) => name !== own && BigInt(receivedLsn ?? 0) >= target,
    );
    this.receivedAtMs = hasReceived ? (this.receivedAtMs ?? Date.now()) : undefined;
    if (this.receivedAtMs && Date.now() - this.receivedAtMs >= SETTLING_MS) return undefined;
    return `the connector on slot ${behind[0]?.name ?? ''} is behind the source, paused, or taking a snapshot`;
  }

  /** Gives the connector a commit to confirm. Its own heartbeat does too, only more slowly. */
  private async beat(): Promise<void> {
    const { source, config } = this;
    await source
      .query(heartbeatSql(namesOf(config.name).heartbeatTable))
      .catch((error: unknown) => {
        if (!NOT_ALLOWED.includes(errorCode(error) ?? '')) throw error;
      });
  }
}
