import { type Queryable, queryRows } from '@trueup/postgres';
import { ORIGIN_IN_WORDS } from '@trueup/store';
import type { NewLetter } from './write-dead-letters';

export interface LetterFilter {
  ids?: string[];
  source?: string;
  key?: string;
  reason?: string;
  customer?: string;
  /** A time that Postgres can read. */
  since?: string;
  includeResolved?: boolean;
}

export interface Letter {
  id: string;
  source_table: string | null;
  source_key: string | null;
  reason: string;
  detail: string;
  customer_id: string | null;
  origin: string;
  created_at: string;
  resolved_at: string | null;
  resolution: string | null;
}

export interface WholeLetter extends Letter {
  revision: number | null;
  kept_as: NewLetter['kept']['form'];
  message_key: Buffer | null;
  message_value: Buffer | null;
}

const LISTED = `id, source_table, source_key, reason, detail, customer_id, created_at, resolved_at,
                resolution, ${ORIGIN_IN_WORDS} AS origin`;

function select<Row>(db: Queryable, columns: string, filter: LetterFilter, limit?: number) {
  const { ids, source, key, reason, customer, since, includeResolved = false } = filter;
  return queryRows<Row>(
    db,
    `SELECT ${columns} FROM dead_letters
     WHERE ($1::bigint[] IS NULL OR id = ANY ($1)) AND ($2::text IS NULL OR source_table = $2)
       AND ($3::text IS NULL OR source_key = $3) AND ($4::text IS NULL OR reason = $4)
       AND ($5::text IS NULL OR customer_id = $5) AND ($6::timestamptz IS NULL OR created_at >= $6)
       AND ($7 OR resolved_at IS NULL)
     ORDER BY id LIMIT $8`,
    [ids, source, key, reason, customer, since, includeResolved, limit],
  );
}

export function findLetters(db: Queryable, filter: LetterFilter, limit: number): Promise<Letter[]> {
  return select(db, LISTED, filter, limit);
}

export async function findLetterIds(db: Queryable, filter: LetterFilter): Promise<string[]> {
  return (await select<{ id: string }>(db, 'id', filter)).map(({ id }) => id);
}

export function readLetters(db: Queryable, filter: LetterFilter): Promise<WholeLetter[]> {
  return select(db, `${LISTED}, revision, kept_as, message_key, message_value`, filter);
}
