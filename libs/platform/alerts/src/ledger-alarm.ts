import type { Logger } from '@trueup/process';
import type { Notice } from './alert';
import type { Channel } from './channels';
import { postNotice } from './post-notice';

/** The alert for a ledger that is down. The outbox lives there, so this one is kept in memory. */
export class LedgerAlarm {
  private downSinceMs?: number;
  private notice?: Notice;
  private readonly untold = new Map<Channel, { attempts: number; dueMs: number }>();

  constructor(
    private readonly channels: Channel[],
    private readonly afterMs: number,
    private readonly log: Logger,
  ) {}

  /** Call it often, with what is wrong with the ledger now, if anything. */
  async observe(problem: string | undefined): Promise<void> {
    this.downSinceMs = problem === undefined ? undefined : (this.downSinceMs ?? Date.now());
    const isFiring = this.notice?.action === 'trigger';

    if (
      this.downSinceMs !== undefined &&
      !isFiring &&
      Date.now() - this.downSinceMs >= this.afterMs
    ) {
      const summary = `The ledger database cannot be written: ${problem ?? ''}`;
      const nextStep = 'Bring the ledger database back. Changes wait in Kafka meanwhile.';
      const openedAt = new Date(this.downSinceMs).toISOString();
      this.log.error({ alert: 'ledger_unavailable', nextStep }, `ALERT: ${summary}`);
      this.announce({
        id: openedAt,
        action: 'trigger',
        cause: 'ledger_unavailable',
        summary,
        details: {},
        nextStep,
        openedAt,
      });
    } else if (this.notice && isFiring && problem === undefined) {
      this.announce({ ...this.notice, id: new Date().toISOString(), action: 'resolve' });
    }

    for (const [channel, { attempts, dueMs }] of this.untold) {
      if (!this.notice || Date.now() < dueMs) continue;
      const outcome = await postNotice(channel, this.notice, attempts + 1);
      if (outcome.state !== 'pending') this.untold.delete(channel);
      else
        this.untold.set(channel, { attempts: attempts + 1, dueMs: Date.now() + outcome.retryInMs });
    }
  }

  private announce(notice: Notice): void {
    this.notice = notice;
    for (const channel of this.channels) this.untold.set(channel, { attempts: 0, dueMs: 0 });
  }
}
