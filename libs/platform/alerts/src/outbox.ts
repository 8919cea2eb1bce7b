import { type Database, ifFree, queryRows } from '@trueup/postgres';
import type { Logger } from '@trueup/process';
import { sleep } from '@trueup/retry';
import type { Notice } from './alert';
import type { Channel } from './channels';
import { postNotice } from './post-notice';

export interface Delivery {
  channel: string;
  alertId: string;
  action: Notice['action'];
  state: 'pending' | 'delivered' | 'refused';
  lastError: string | null;
}

/** Delivers stored notices, to each channel in the order in which they were written. */
export class Outbox {
  constructor(
    private readonly ledger: Database,
    readonly channels: Channel[],
    private readonly log: Logger,
  ) {}

  /** Sends what is due. One process does so at a time; the others leave it to that one. */
  async deliver(): Promise<void> {
    for (const channel of this.channels) await this.enqueue(channel);
    if ((await this.pending()).length === 0) return;
    await ifFree(this.ledger, 'alert delivery', () =>
      Promise.all(this.channels.map((channel) => this.drain(channel))),
    );
  }

  /** For a command about to exit: tries for a while, and returns what is left to the services. */
  async flush(withinMs: number): Promise<Delivery[]> {
    for (const deadline = Date.now() + withinMs; ; await sleep(200)) {
      await this.deliver();
      const pending = await this.pending();
      if (pending.length === 0 || Date.now() > deadline) return pending;
    }
  }

  pending(): Promise<Delivery[]> {
    return this.deliveries(
      "state = 'pending' AND channel = ANY($1)",
      this.channels.map(({ name }) => name),
    );
  }

  /** What is pending, and what was refused of incidents that are still open. */
  undelivered(): Promise<Delivery[]> {
    return this.deliveries(
      `channel = ANY($1) AND (state = 'pending' OR state = 'refused'
         AND alert_id IN (SELECT id FROM alerts WHERE resolved_at IS NULL))`,
      this.channels.map(({ name }) => name),
    );
  }

  deliveriesOf(alertIds: string[]): Promise<Delivery[]> {
    return this.deliveries('alert_id = ANY($1)', alertIds);
  }

  private deliveries(condition: string, values: string[]): Promise<Delivery[]> {
    return queryRows(
      this.ledger,
      `SELECT channel, alert_id AS "alertId", action, state, last_error AS "lastError"
       FROM alert_deliveries JOIN alert_events ON id = event_id WHERE ${condition} ORDER BY id, channel`,
      [values],
    );
  }

  /** A channel hears of what is open, and of how all that it heard begin went on. */
  private async enqueue({ name, repeatMs }: Channel): Promise<void> {
    await this.ledger.query(
      `INSERT INTO alert_deliveries (channel, event_id)
       SELECT $1, event.id FROM alert_events event JOIN alerts ON alerts.id = alert_id
       WHERE NOT EXISTS (SELECT FROM alert_deliveries WHERE channel = $1 AND event_id = event.id)
         AND (resolved_at IS NULL
              OR alert_id IN (SELECT alert_id FROM alert_deliveries JOIN alert_events ON id = event_id
                              WHERE channel = $1))
       ON CONFLICT DO NOTHING`,
      [name],
    );
    if (repeatMs === undefined) return;
    await this.ledger.query(
      `UPDATE alert_deliveries SET state = 'pending', attempts = 0
       WHERE channel = $1 AND state = 'delivered' AND due_at < now() - $2 * interval '1 ms'
         AND event_id IN (SELECT max(event.id) FROM alert_events event JOIN alerts ON alerts.id = alert_id
                          WHERE coalesce(resolved_at, now()) > now() - interval '5 minutes' GROUP BY cause)`,
      [name, repeatMs],
    );
  }

  private async drain(channel: Channel): Promise<void> {
    for (;;) {
      const [next] = await queryRows<Notice & { attempts: number; isDue: boolean }>(
        this.ledger,
        `SELECT event.id, action, cause, event.summary, event.details, next_step AS "nextStep",
                opened_at AS "openedAt", attempts, due_at <= now() AS "isDue"
         FROM alert_deliveries JOIN alert_events event ON event.id = event_id
         JOIN alerts ON alerts.id = alert_id
         WHERE channel = $1 AND state = 'pending' ORDER BY event_id LIMIT 1`,
        [channel.name],
      );
      if (!next) return;
      const { attempts, isDue, ...notice } = next;
      if (!isDue) return;

      const outcome = await postNotice(channel, notice, attempts + 1);
      const error = outcome.state === 'delivered' ? null : outcome.error;
      await this.ledger.query(
        `UPDATE alert_deliveries
         SET state = $3, attempts = attempts + 1, last_error = $4, due_at = now() + $5 * interval '1 ms'
         WHERE channel = $1 AND event_id = $2`,
        [
          channel.name,
          notice.id,
          outcome.state,
          error,
          outcome.state === 'pending' ? outcome.retryInMs : 0,
        ],
      );
      if (error) {
        const fate =
          outcome.state === 'refused' ? 'refused it. Check its key and URL' : 'will be tried again';
        this.log.error(
          { alert: notice.cause },
          `An alert was not delivered (${error}): ${channel.name} ${fate}`,
        );
      }
      await sleep(channel.spacingMs ?? 0);
    }
  }
}
