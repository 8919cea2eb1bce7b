import { createHash } from 'node:crypto';
import { type Database, queryRows } from '@trueup/postgres';
import type { Row } from './release.fixture';

/** What the source's rows and payouts.csv mean, in plain SQL. */
const POSTINGS = `(
  SELECT customer_id, currency, total_cents * 0.01 AS amount, NULL::timestamptz AS paid_at
  FROM invoices WHERE status = 'issued'
  UNION ALL
  SELECT customer_id, currency, CASE kind WHEN 'refund' THEN amount ELSE -amount END, paid_at
  FROM payments JOIN invoices ON invoices.id = invoice_id WHERE payments.status = 'succeeded'
  UNION ALL
  VALUES ('ann', 'USD', -7.50, NULL::timestamptz), ('eve', 'KWD', 12.345, NULL)) postings`;

/** Sums by the first two columns, without those of zero. */
export const sums = (db: Database, rows: string): Promise<Row[]> =>
  queryRows(
    db,
    `SELECT name::text COLLATE "C", currency COLLATE "C", trim_scale(sum(amount)) AS amount
     FROM (${rows}) one (name, currency, amount) GROUP BY 1, 2 HAVING sum(amount) <> 0 ORDER BY 1, 2`,
  );

export const sourceBalances = (source: Database): Promise<Row[]> =>
  sums(source, `SELECT customer_id, currency, amount FROM ${POSTINGS}`);

export const sourceDailyRevenue = (source: Database): Promise<Row[]> =>
  sums(
    source,
    `SELECT (paid_at AT TIME ZONE 'Europe/London')::date, currency, -amount
     FROM ${POSTINGS} WHERE paid_at IS NOT NULL`,
  );

// The released rules for ids. An id depends on the pipeline's name, which each run has anew.

const idOf = (...identity: unknown[]) =>
  createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 32);

export function releasedEventId(pipeline: string, entry: Row): string {
  const { source_table, source_key, revision, is_reversal } = entry;
  return idOf(pipeline, source_table, source_key, Number(revision), is_reversal === 'true');
}

export const releasedLetterId = (pipeline: string, letter: Row): string =>
  idOf(pipeline, letter.letter_id, letter.created_at);
