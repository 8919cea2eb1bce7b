import { entriesThrough, type Span } from '@trueup/followers';
import { type Connection, queryRows } from '@trueup/postgres';
import { isRevalued } from '@trueup/rates';
import { CONVERTED_FIGURES, eachFigure, WINDOW_DAY, windowTotals } from './window-sql';

/** The days and currencies of one month that have both revenue and new rates. */
interface RevaluedMonth {
  days: string[];
  currencies: string[];
  from: string;
  /** Past the end of the last day, however long that is. */
  until: string;
}

export function revaluedMonths(tx: Connection, pending: Span): Promise<RevaluedMonth[]> {
  return queryRows(
    tx,
    `SELECT array_agg(DISTINCT day::text) AS days, array_agg(DISTINCT currency) AS currencies,
            min(window_start) - interval '2 hours' AS from, max(window_start) + interval '26 hours' AS until
     FROM (SELECT window_start, ${WINDOW_DAY} AS day, currency FROM revenue_windows WHERE window_size = '1d') daily
     WHERE ${isRevalued(pending, 'daily.currency', 'daily.day')}
     GROUP BY to_char(day, 'YYYY-MM') ORDER BY min(day) DESC`,
  );
}

/** Makes these days' converted figures anew, from the entries that the windows hold. */
export async function revalueWindows(
  tx: Connection,
  position: bigint,
  { days, currencies, from, until }: RevaluedMonth,
): Promise<void> {
  const entries = `(
    SELECT * FROM ${entriesThrough(position, 'valued_entries')} entry
    WHERE occurred_at >= $1 AND occurred_at < $2
      AND business_day = ANY ($3::date[]) AND currency = ANY ($4::text[]))`;
  const figuresOf = (table: string) =>
    eachFigure((name) => `${table}.${name}`, ', ', CONVERTED_FIGURES);
  await tx.query(
    `UPDATE revenue_windows held SET (${CONVERTED_FIGURES.join(', ')}) = (${figuresOf('due')})
     FROM ${windowTotals(entries, CONVERTED_FIGURES)} due
     WHERE (held.window_size, held.window_start, held.currency) = (due.window_size, due.window_start, due.currency)
       AND (${figuresOf('held')}) <> (${figuresOf('due')})`,
    [from, until, days, currencies],
  );
}
