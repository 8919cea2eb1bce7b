import { createHash } from 'node:crypto';
import type { Message } from '@trueup/decide';
import type { Hold } from '@trueup/mapping';
import { type Connection, type Queryable, queryOne, queryRows, unnest } from '@trueup/postgres';
import { originColumns } from '@trueup/store';

export interface NewLetter {
  sourceName: string | null;
  key: string | null;
  hold: Hold;
  /** Null where the message holds no version of a row. */
  revision: number | null;
  message: Message;
  /** What is stored of the message. `dead_letters.kept_as` says what each form is. */
  kept: Pick<Message, 'key' | 'value'> & {
    form: 'event' | 'row' | 'whole' | 'encrypted' | 'erased';
  };
}

function fingerprint({ revision, message: { origin, value } }: NewLetter): Buffer | null {
  if (revision !== null) return null;
  const place = [origin.kind, origin.name, origin.partition, origin.offset, ''].join('\0');
  return createHash('sha256')
    .update(place)
    .update(value ?? '')
    .digest();
}

/** Returns the ids of those that were new. Give them to `appendToFeed` before the commit. */
export async function insertLetters(tx: Connection, letters: NewLetter[]): Promise<string[]> {
  if (letters.length === 0) return [];
  const { given, names, values } = unnest<NewLetter>(
    {
      source_table: ['text', ({ sourceName }) => sourceName],
      source_key: ['text', ({ key }) => key],
      reason: ['text', ({ hold }) => hold.reason],
      detail: ['text', ({ hold }) => hold.detail],
      revision: ['integer', ({ revision }) => revision],
      customer_id: ['text', ({ hold }) => hold.customerId],
      currency: ['text', ({ hold }) => hold.currency],
      kept_as: ['text', ({ kept }) => kept.form],
      message_key: ['bytea', ({ kept }) => kept.key],
      message_value: ['bytea', ({ kept }) => kept.value],
      fingerprint: ['bytea', fingerprint],
      ...originColumns(({ message }: NewLetter) => message.origin),
    },
    letters,
  );
  const inserted = await queryRows<{ id: string }>(
    tx,
    `INSERT INTO dead_letters (${names}) SELECT * FROM ${given} ON CONFLICT (fingerprint) DO NOTHING RETURNING id`,
    values,
  );
  return inserted.map(({ id }) => id);
}

/** A letter whose table has become known is given it, since an excerpt is read by its table. */
export async function saveMessage(
  tx: Queryable,
  id: string,
  kept: NewLetter['kept'],
  sourceName: string | null = null,
): Promise<void> {
  await tx.query(
    `UPDATE dead_letters SET kept_as = $2, message_key = $3, message_value = $4,
                             source_table = coalesce(source_table, $5) WHERE id = $1`,
    [id, kept.form, kept.key, kept.value, sourceName],
  );
}

interface RowRevision {
  sourceName: string;
  key: string;
  revision: number;
}

/** Closes the letters of rows that have moved on, and returns the customers that they touched. */
export async function supersedeLetters(tx: Connection, rows: RowRevision[]): Promise<string[]> {
  if (rows.length === 0) return [];
  const { given, values } = unnest<RowRevision>(
    {
      source_table: ['text', ({ sourceName }) => sourceName],
      source_key: ['text', ({ key }) => key],
      revision: ['integer', ({ revision }) => revision],
    },
    rows,
  );
  return customersOf(
    tx,
    `UPDATE dead_letters letter SET resolved_at = now(), resolution = 'superseded'
     FROM ${given}
     WHERE letter.resolved_at IS NULL AND letter.source_table = given.source_table
       AND letter.source_key = given.source_key AND letter.revision < given.revision`,
    values,
  );
}

/** Closes these letters, and returns the customers that they touched. */
export function closeLetters(
  tx: Queryable,
  ids: string[],
  resolution: 'superseded' | 'replayed' | 'discarded',
): Promise<string[]> {
  return customersOf(
    tx,
    `UPDATE dead_letters SET resolved_at = now(), resolution = $2
     WHERE id = ANY($1) AND resolved_at IS NULL`,
    [ids, resolution],
  );
}

/** For when the source is about to be read anew, which makes undecoded messages moot, but no imported line. */
export async function supersedeUnusableLetters(tx: Connection): Promise<void> {
  await tx.query(
    `UPDATE dead_letters SET resolved_at = now(), resolution = 'superseded'
     WHERE resolved_at IS NULL AND revision IS NULL
       AND NOT (origin = 'file' AND origin_partition IS NOT NULL)`,
  );
}

async function customersOf(tx: Queryable, update: string, values: unknown[]): Promise<string[]> {
  const rows = await queryRows<{ id: string | null }>(
    tx,
    `${update} RETURNING customer_id AS id`,
    values,
  );
  return rows.flatMap(({ id }) => id ?? []);
}

export async function countOpenLetters(db: Queryable, sourceName?: string): Promise<number> {
  const { count } = await queryOne<{ count: number }>(
    db,
    `SELECT count(*)::integer AS count FROM dead_letters
     WHERE resolved_at IS NULL AND ($1::text IS NULL OR source_table = $1)`,
    [sourceName],
  );
  return count;
}
