import { namesOf } from '@trueup/config';
import { errorCode } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { tableExists } from '../describe-table';
import { heartbeatSql, readSlots, readWalEnd, type Slot } from '../replication';

const NOT_ALLOWED = ['42501', '25006'];
const SETTLING_MS = 3_000;

/** The slots that feed the pipeline's topics, or why that cannot be said yet. */
export async function feedingSlots({
  source,
  config,
}: Context): Promise<{ slots: Slot[]; own?: string; problem?: string }> {
  const { slot, heartbeatTable } = namesOf(config.name);
  const all = await readSlots(source);
  const own = (await tableExists(source, heartbeatTable)) ? slot : undefined;
  const readsOthers = own === undefined || config.tables.some(({ topics }) => topics);

  const names = own ? [own] : [];
  if (readsOthers) {
    const active = all.filter(({ isActive }) => isActive).map(({ name }) => name);
    names.push(...(config.connector.slot ? [config.connector.slot] : active));
  }
  const slots = all.filter(({ name }) => names.includes(name));
  const missing = names.find((name) => !slots.some((one) => one.name === name));
  if (missing) return { slots, own, problem: `the source has no replication slot ${missing}` };
  if (slots.length === 0)
    return {
      slots,
      own,
      problem: 'no connector is reading the source (run: trueup connector apply)',
    };
  const idle = slots.find(({ isActive, confirmedLsn }) => !isActive || confirmedLsn === null);
  return {
    slots,
    own,
    problem: idle && `the connector on slot ${idle.name} is stopped, or is taking a snapshot`,
  };
}

/** The fence's first leg: all that the source has committed gets into Kafka. */
export class SlotLeg {
  private target?: bigint;
  private receivedAtMs?: number;

  constructor(private readonly context: Context) {}

  /** Undefined once it has passed, else what it is waiting for. */
  async obstacle(): Promise<string | undefined> {
    const { slots, own, problem } = await feedingSlots(this.context);
    if (problem) {
      // A slot made after the target was read would start beyond it, with its snapshot yet to come.
      this.target = this.receivedAtMs = undefined;
      return problem;
    }
    const target = (this.target ??= await readWalEnd(this.context.source));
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
    const { source, config } = this.context;
    await source
      .query(heartbeatSql(namesOf(config.name).heartbeatTable))
      .catch((error: unknown) => {
        if (!NOT_ALLOWED.includes(errorCode(error) ?? '')) throw error;
      });
  }
}
