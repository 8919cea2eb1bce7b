import { parseInstant } from '@trueup/calendar';
import { readHead } from '@trueup/followers';
import { type Amount, parseAmount, subtract, ZERO } from '@trueup/money';
import { type Database, inSnapshot, type Queryable, queryRows } from '@trueup/postgres';
import { type Entry, ENTRY_COLUMNS } from '@trueup/store';
import { z } from 'zod';
import { pageOf } from '../paging';
import type { StatementEntry } from '../shapes/customers';
import { id, isStorable } from '../shapes/values';
import { readBalances } from './balances';

const text = z.string().refine(isStorable);

/** Where a page ended. The later ones leave out what was written since, so the balances add up. */
export const statementPlace = z.object({
  position: id,
  balances: z.record(
    text,
    z.string().transform((given, context) => parseAmount(given) ?? (context.addIssue(given), ZERO)),
  ),
  last: z
    .tuple([
      z.string().refine((time) => time.endsWith('Z') && parseInstant(time, 'UTC')),
      text,
      text,
      z.int32(),
      z.boolean(),
    ])
    .optional(),
});

type Place = z.output<typeof statementPlace>;
type Row = Entry & { revision: number };

export interface StatementQuery {
  customer: string;
  currency?: string;
  at?: string;
  after?: Place;
  limit: number;
}

/** This puts a reversal right beside its entry, since the two differ in nothing else. */
const ORDER = [
  'occurred_at',
  'source_table COLLATE "C"',
  'source_key COLLATE "C"',
  'revision',
  'is_reversal',
];
const NEWEST_FIRST = ORDER.map((column) => `${column} DESC`).join();

const placeOf = (row: Row): NonNullable<Place['last']> => [
  row.occurred_at,
  row.source_table,
  row.source_key,
  row.revision,
  row.is_reversal,
];

const isPair = (reversal?: Row, entry?: Row) =>
  reversal?.is_reversal &&
  reversal.source_table === entry?.source_table &&
  reversal.source_key === entry.source_key &&
  reversal.revision === entry.revision;

/** Works back from the balance, so that a page costs the same however long the history before it. */
export function readStatement(ledger: Database, query: StatementQuery) {
  return inSnapshot(ledger, async (tx) => {
    const place = query.after ?? (await firstPlace(tx, query));
    const rows = await readRows(tx, query, place);
    // The row that ended the last page comes again, as it may reverse this one's first.
    const start = place.last ? 1 : 0;
    const balances = { ...place.balances };

    const entries = rows.slice(start, start + query.limit).map((row, index): StatementEntry => {
      const [newer, older] = [rows[start + index - 1], rows[start + index + 1]];
      const balance = balances[row.currency] ?? ZERO;
      balances[row.currency] = subtract(balance, row.amount);
      return {
        ...row,
        running_balance: balance,
        reverses: (isPair(row, older) && older?.entry_id) || null,
        reversed_by: (isPair(newer, row) && newer?.entry_id) || null,
      };
    });
    const { next } = pageOf(rows.slice(start), query.limit, (row) => ({
      position: place.position,
      balances,
      last: placeOf(row),
    }));
    return { entries, next };
  });
}

async function firstPlace(db: Queryable, { customer, currency, at }: StatementQuery) {
  const position = String(await readHead(db));
  const stored = await readBalances(db, { customer, currency, at });
  const balances = Object.fromEntries(stored.map((one) => [one.currency, one.balance as Amount]));
  return { position, balances, last: undefined };
}

/** No index has the order, so it sorts one month at a time, and stops at the one that fills the page. */
function readRows(db: Queryable, query: StatementQuery, { position, last }: Place): Promise<Row[]> {
  const [until = query.at ?? 'infinity', ...rest] = last ?? [];
  return queryRows(
    db,
    `SELECT ${ENTRY_COLUMNS}, revision FROM (
       SELECT entry.*
       FROM unnest(ARRAY(
              SELECT month FROM pg_inherits JOIN pg_class ON oid = inhrelid,
                                to_timestamp(right(relname, 7), 'YYYY_MM') AS month
              WHERE inhparent = 'transaction_history'::regclass AND month <= $5
              ORDER BY month DESC)) WITH ORDINALITY AS months (month, age),
            LATERAL (SELECT * FROM transaction_history
                     WHERE customer_id = $1 AND ($2::text IS NULL OR currency = $2)
                       AND occurred_at >= month AND occurred_at < month + interval '1 month'
                       AND occurred_at <= $5 ${last ? `AND (${ORDER.join()}) <= ($5, $6, $7, $8, $9)` : ''}
                       AND batch_id <> ALL (ARRAY(SELECT batch_id FROM history_batches WHERE position > $3))
                     ORDER BY ${NEWEST_FIRST} LIMIT $4) entry
       ORDER BY age LIMIT $4) page
     ORDER BY ${NEWEST_FIRST}`,
    [query.customer, query.currency, position, query.limit + 2, until, ...rest],
  );
}
