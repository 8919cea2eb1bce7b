import { type Instant, isDay, parseInstant } from '@trueup/calendar';
import { findLetterIds, findLetters } from '@trueup/dead-letters';
import { UserError } from '@trueup/errors';
import type { Amount } from '@trueup/money';
import { type Database, inSnapshot, type Queryable, queryRows } from '@trueup/postgres';
import { type Entry, ENTRY_COLUMNS, loadSources } from '@trueup/store';

export type Subject = { customer: string } | { source: string; key: string };

export interface Question {
  subject: Subject;
  currency?: string;
  at?: Instant;
  limit: number;
}

export interface Balance {
  currency: string;
  /** The sum of all entries. For a row, what it adds to balances. */
  balance: Amount;
  /** What `customer_balances` holds, which differs only if something else wrote to it. */
  stored_balance: string | null;
  /** At the moment asked for: from the entries recorded by then, and from all that we have now. */
  as_known_then: Amount | null;
  as_known_now: Amount | null;
}

export interface ExplainedEntry extends Entry {
  running_balance: Amount;
  reverses: string | null;
  reversed_by: string | null;
  /** Whether it was recorded after the moment asked for. */
  is_recorded_later: boolean;
}

export interface Explanation {
  subject: Subject;
  at: Instant | null;
  balances: Balance[];
  /** The last ones, up to the moment asked for. `entry_count` counts them all. */
  entries: ExplainedEntry[];
  entry_count: number;
  dead_letters: Awaited<ReturnType<typeof findLetters>>;
  dead_letter_count: number;
}

/** A date alone stands for the end of that business day, as on a statement. */
export const parseMoment = (text: string, zone: string): Instant | undefined =>
  parseInstant(isDay(text) ? `${text}T23:59:59.999999` : text, zone);

/** Why a customer's balance, or a row's part in one, is what it is. */
export function explain(ledger: Database, question: Question): Promise<Explanation> {
  const { subject, at = null, limit } = question;
  return inSnapshot(ledger, async (tx) => {
    if ('source' in subject) await requireSource(tx, subject.source);
    const balances = await readBalances(tx, question);
    const { entries, entry_count } = await readEntries(tx, question);
    return {
      subject,
      at,
      balances,
      entries,
      entry_count,
      dead_letters: await findLetters(tx, subject, limit),
      dead_letter_count: (await findLetterIds(tx, subject)).length,
    };
  });
}

async function requireSource(db: Queryable, source: string): Promise<void> {
  const known = [...(await loadSources(db)).keys()].sort();
  if (known.includes(source)) return;
  throw new UserError(
    `The ledger has no table ${source}.`,
    known.length > 0 ? `It has: ${known.join(', ')}` : 'Nothing has been applied to it yet.',
  );
}

const IN_CURRENCY = '($4::text IS NULL OR currency = $4)';
const CHOSEN = `(SELECT * FROM transaction_history
                 WHERE (customer_id = $1 OR (source_table = $2 AND source_key = $3)) AND ${IN_CURRENCY})`;

const valuesOf = ({ subject, currency, at }: Question) => [
  ...('customer' in subject ? [subject.customer, null, null] : [null, subject.source, subject.key]),
  currency,
  at,
];

function readBalances(db: Queryable, question: Question): Promise<Balance[]> {
  const sumWhere = (condition: string) =>
    `CASE WHEN $5::timestamptz IS NOT NULL THEN coalesce(sum(amount) FILTER (WHERE ${condition}), 0) END`;
  return queryRows(
    db,
    `SELECT currency, coalesce(sum(amount), 0) AS balance, min(current_balance) AS stored_balance,
            ${sumWhere('occurred_at <= $5 AND recorded_at <= $5')} AS as_known_then,
            ${sumWhere('occurred_at <= $5')} AS as_known_now
     FROM ${CHOSEN} entry
     FULL JOIN (SELECT currency, current_balance FROM customer_balances
                WHERE customer_id = $1 AND ${IN_CURRENCY}) stored USING (currency)
     GROUP BY currency ORDER BY currency`,
    valuesOf(question),
  );
}

async function readEntries(db: Queryable, question: Question) {
  // A statement goes by business time. A row's story goes by its versions, whatever their dates.
  const order = 'customer' in question.subject ? ['occurred_at', 'entry_id'] : ['entry_id'];
  const rows = await queryRows<ExplainedEntry & { total?: number }>(
    db,
    `SELECT ${ENTRY_COLUMNS}, running_balance, reverses, reversed_by, total,
            coalesce(recorded_at > $5, false) AS is_recorded_later
     FROM (SELECT *, (count(*) OVER ())::integer AS total,
                  sum(amount) OVER (PARTITION BY currency ORDER BY ${order.join()}) AS running_balance,
                  CASE WHEN is_reversal THEN min(entry_id) FILTER (WHERE NOT is_reversal) OVER pair END AS reverses,
                  CASE WHEN NOT is_reversal THEN min(entry_id) FILTER (WHERE is_reversal) OVER pair END AS reversed_by
           FROM ${CHOSEN} entry WHERE $5::timestamptz IS NULL OR occurred_at <= $5
           WINDOW pair AS (PARTITION BY source_table, source_key, revision)
           ORDER BY ${order.map((column) => `${column} DESC`).join()} LIMIT $6) latest
     ORDER BY ${order.join()}`,
    [...valuesOf(question), question.limit],
  );
  const entry_count = rows[0]?.total ?? 0;
  for (const row of rows) delete row.total;
  return { entries: rows, entry_count };
}
