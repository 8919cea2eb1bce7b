import { Pace } from '@trueup/followers';
import { type Queryable, queryOne } from '@trueup/postgres';
import { backoffMs } from '@trueup/retry';

const QUIET_MS = 1_000;
const BUSY_EVERY_MS = 60_000;
/** Some changes, such as of an attribute alone, give no sign. */
const ANYWAY_EVERY_MS = 300_000;
const BACKOFF_MS = [1_000, 60_000] as const;

/** When to write a part of the lake: as soon as changes pause, and now and then while they do not. */
export class RefreshSchedule {
  private seen = { signs: '', sinceMs: 0 };
  private refreshed = { signs: '', atMs: -Infinity };
  private failed = { times: 0, retryMs: 0 };

  constructor(
    private readonly ledger: Queryable,
    private readonly signs: string[],
    private readonly pace = new Pace({ leastMs: 0, timesTheWork: 0 }),
    private readonly clock = Date.now,
  ) {}

  async isDue(): Promise<boolean> {
    const sql = `SELECT json_build_array(${this.signs.map((one) => `(${one})`).join(', ')})::text AS signs`;
    const { signs } = await queryOne<{ signs: string }>(this.ledger, sql);
    const nowMs = this.clock();
    if (signs !== this.seen.signs) this.seen = { signs, sinceMs: nowMs };
    if (!this.pace.isDue || nowMs < this.failed.retryMs) return false;

    const ageMs = nowMs - this.refreshed.atMs;
    if (this.failed.times > 0 || ageMs >= ANYWAY_EVERY_MS) return true;
    if (signs === this.refreshed.signs) return false;
    return nowMs - this.seen.sinceMs >= QUIET_MS || ageMs >= BUSY_EVERY_MS;
  }

  /** `work` says whether it had its turn. */
  async run(work: () => Promise<boolean>): Promise<void> {
    const { signs } = this.seen;
    try {
      if (await this.pace.run(work)) this.refreshed = { signs, atMs: this.clock() };
      this.failed = { times: 0, retryMs: 0 };
    } catch (error) {
      const times = this.failed.times + 1;
      this.failed = { times, retryMs: this.clock() + backoffMs(times, ...BACKOFF_MS) };
      throw error;
    }
  }
}
