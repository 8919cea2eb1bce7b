import { type Queryable, queryRows } from '@trueup/postgres';
import { type NewLetter, ORIGIN_IN_WORDS } from '@trueup/store';
import { knex } from 'knex';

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

const sql = knex({ client: 'pg' });
const LISTED = [
  'id',
  'source_table',
  'source_key',
  'reason',
  'detail',
  'customer_id',
  'created_at',
  'resolved_at',
  'resolution',
];

function matching({ ids, source, key, reason, customer, since, includeResolved }: LetterFilter) {
  const query = sql('dead_letters');
  if (ids) query.whereIn('id', ids);
  if (source !== undefined) query.where('source_table', source);
  if (key !== undefined) query.where('source_key', key);
  if (reason !== undefined) query.where('reason', reason);
  if (customer !== undefined) query.where('customer_id', customer);
  if (since !== undefined) query.where('created_at', '>=', since);
  if (!includeResolved) query.whereNull('resolved_at');
  return query;
}

function run<Row>(db: Queryable, query: ReturnType<typeof matching>): Promise<Row[]> {
  const { sql: text, bindings } = query.toSQL().toNative();
  return queryRows<Row>(db, text, [...bindings]);
}

const listed = (filter: LetterFilter) =>
  matching(filter)
    .select(...LISTED, sql.raw(`${ORIGIN_IN_WORDS} AS origin`))
    .orderBy('id');

export function findLetters(db: Queryable, filter: LetterFilter, limit: number): Promise<Letter[]> {
  return run(db, listed(filter).limit(limit));
}

export async function findLetterIds(db: Queryable, filter: LetterFilter): Promise<string[]> {
  return (await run<{ id: string }>(db, matching(filter).select('id').orderBy('id'))).map(
    ({ id }) => id,
  );
}

export function readLetters(db: Queryable, filter: LetterFilter): Promise<WholeLetter[]> {
  return run(db, listed(filter).select('revision', 'kept_as', 'message_key', 'message_value'));
}
