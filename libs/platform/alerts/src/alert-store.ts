import { type Queryable, queryRows } from '@trueup/postgres';
import type { Logger } from '@trueup/process';
import type { Alert, Cause } from './alert';

export interface StoredAlert extends Alert {
  id: string;
  openedAt: string;
  resolvedAt: string | null;
  acceptedBy: string | null;
  note: string | null;
}

export interface Acceptance {
  by: string;
  note: string;
}

const STORED_ALERT = `id, cause, summary, details, next_step AS "nextStep", opened_at AS "openedAt",
                      resolved_at AS "resolvedAt", accepted_by AS "acceptedBy", note`;

/** Opens and ends incidents. Each step puts its notice in the outbox, in the same statement. */
export class AlertStore {
  constructor(
    private readonly db: Queryable,
    private readonly log: Logger,
  ) {}

  /** An incident that is already open is told again only if it `hasGrown`. */
  async raise(alert: Alert, { hasGrown = false } = {}): Promise<void> {
    const { cause, summary, details, nextStep } = alert;
    const { rowCount } = await this.db.query(
      `WITH raised AS (
         INSERT INTO alerts (cause, summary, details, next_step) VALUES ($1, $2, $3, $4)
         ON CONFLICT (cause) WHERE resolved_at IS NULL
           DO UPDATE SET summary = $2, details = $3, next_step = $4 WHERE $5
         RETURNING id)
       INSERT INTO alert_events (alert_id, action, summary, details)
       SELECT id, 'trigger', $2, $3 FROM raised`,
      [cause, summary, JSON.stringify(details), nextStep, hasGrown],
    );
    if (rowCount) this.log.error({ alert: cause, nextStep }, `ALERT: ${summary}`);
  }

  async resolve(cause: Cause, acceptance?: Acceptance): Promise<void> {
    const { rowCount } = await this.db.query(
      `WITH resolved AS (
         UPDATE alerts SET resolved_at = now(), accepted_by = $2, note = $3
         WHERE cause = $1 AND resolved_at IS NULL
         RETURNING id, summary, details)
       INSERT INTO alert_events (alert_id, action, summary, details)
       SELECT id, 'resolve', summary, details FROM resolved`,
      [cause, acceptance?.by, acceptance?.note],
    );
    if (rowCount) this.log.info({ alert: cause }, `Resolved: ${cause}`);
  }

  /** Makes the incidents of these causes match what a check has just found. */
  async settle(causes: Cause[], firing: Alert[]): Promise<void> {
    const open = (await this.open()).map(({ cause }) => cause);
    for (const cause of causes) {
      const alert = firing.find((one) => one.cause === cause);
      if (alert && !open.includes(cause)) await this.raise(alert);
      if (!alert && open.includes(cause)) await this.resolve(cause);
    }
  }

  open(): Promise<StoredAlert[]> {
    return queryRows(
      this.db,
      `SELECT ${STORED_ALERT} FROM alerts WHERE resolved_at IS NULL ORDER BY id`,
    );
  }

  /** The newest first. */
  find(
    { id, beforeId, isOpen = false }: { id?: string; beforeId?: string; isOpen?: boolean },
    limit: number,
  ): Promise<StoredAlert[]> {
    return queryRows(
      this.db,
      `SELECT ${STORED_ALERT} FROM alerts
       WHERE ($1::bigint IS NULL OR id = $1) AND ($2::bigint IS NULL OR id < $2)
         AND (resolved_at IS NULL OR NOT $3)
       ORDER BY id DESC LIMIT $4`,
      [id, beforeId, isOpen, limit],
    );
  }

  /** The open incidents, then the latest of the ended ones. */
  recent(limit: number): Promise<StoredAlert[]> {
    const order = 'resolved_at IS NOT NULL, id DESC';
    return queryRows(this.db, `SELECT ${STORED_ALERT} FROM alerts ORDER BY ${order} LIMIT $1`, [
      limit,
    ]);
  }
}
