import { type Queryable, queryRows } from '@trueup/postgres';

export interface AuditFilter {
  /** An action, or a word of one: `replay` finds `dlq replay`. */
  action?: string;
  by?: string;
  since?: string;
}

export interface AuditEntry {
  id: string;
  at: string;
  actor: string;
  action: string;
  note: string | null;
  details: Record<string, unknown>;
}

/** The latest entries that match, oldest first. */
export function readAuditLog(
  db: Queryable,
  { action, by, since }: AuditFilter,
  limit: number,
): Promise<AuditEntry[]> {
  return queryRows(
    db,
    `SELECT * FROM (
       SELECT id, at, actor, action, note, details FROM audit_log
       WHERE ($1::text IS NULL OR action = $1 OR $1 = ANY (regexp_split_to_array(action, '[ _]')))
         AND ($2::text IS NULL OR actor = $2) AND ($3::timestamptz IS NULL OR at >= $3)
       ORDER BY id DESC LIMIT $4) latest
     ORDER BY id`,
    [action, by, since, limit],
  );
}
