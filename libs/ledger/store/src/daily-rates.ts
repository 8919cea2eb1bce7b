import { type DayRange, EVERY_DAY } from '@trueup/calendar';
import { type Amount, minorUnits, shiftPoint } from '@trueup/money';
import {
  type Connection,
  type Database,
  inTransaction,
  type Queryable,
  queryOne,
} from '@trueup/postgres';

export interface Valuation {
  reportingCurrency: string;
  maxAgeDays: number;
}

export interface ValuationSettings {
  reporting_currency: string;
  rates: { max_age: number };
}

const VALUATION = `SELECT reporting_currency AS "reportingCurrency", max_age_days AS "maxAgeDays" FROM valuation`;
const NEXT_POSITION = '(SELECT coalesce(max(position), 0) + 1 FROM revaluations)';

export const readValuation = (db: Queryable): Promise<Valuation> => queryOne(db, VALUATION);

/** Rates change one transaction at a time, which keeps revaluations in order. No money waits. */
export const lockRates = (tx: Connection): Promise<Valuation> =>
  queryOne(tx, `${VALUATION} FOR UPDATE`);

/** Follows a changed reporting currency or age limit. No entry changes, so no restatement is due. */
export async function adoptValuation(ledger: Database, settings: ValuationSettings): Promise<void> {
  const { reporting_currency: currency, rates } = settings;
  const held = await readValuation(ledger);
  if (held.reportingCurrency === currency && held.maxAgeDays === rates.max_age) return;

  await inTransaction(ledger, async (tx) => {
    const { reportingCurrency } = await lockRates(tx);
    await tx.query(
      'UPDATE valuation SET reporting_currency = $1, minor_unit = $2, max_age_days = $3',
      [currency, shiftPoint('1' as Amount, minorUnits().get(currency) ?? 2), rates.max_age],
    );
    await refreshDailyRates(tx, EVERY_DAY);
    if (reportingCurrency !== currency) await revalueEverything(tx);
  });
}

/** Tells the followers that any entry may have changed in value. */
export async function revalueEverything(tx: Connection): Promise<void> {
  await lockRates(tx);
  await tx.query(`INSERT INTO revaluations SELECT ${NEXT_POSITION}, unnest($1::text[]), $2, $3`, [
    [...minorUnits().keys()],
    EVERY_DAY.from,
    EVERY_DAY.to,
  ]);
}

// For each currency and day quoted: a direct quote, else an inverse, else two legs of that day.
const QUOTED = `
  legs AS (
    SELECT day, source, leg.* FROM exchange_rates,
    LATERAL (VALUES (base, quote, rate, 1, 0), (quote, base, 1, rate, 1)) leg (sold, bought, numerator, denominator, rank)
    WHERE day BETWEEN $1::date - $4::integer AND $2::date + $4::integer
  ), last_legs AS (
    SELECT * FROM legs WHERE bought = $3
  ), quoted AS (
    SELECT DISTINCT ON (sold, day) sold AS currency, day AS rate_date, numerator, denominator, source
    FROM (
      SELECT sold, day, numerator, denominator, source, rank, sold AS via FROM last_legs
      UNION ALL
      SELECT one.sold, day, one.numerator * other.numerator, one.denominator * other.denominator,
             concat_ws(' + ', one.source, nullif(other.source, one.source)),
             2 + one.rank + other.rank + 3 * (one.source <> other.source)::integer, one.bought
      FROM legs one JOIN last_legs other USING (day) WHERE one.bought = other.sold AND one.sold <> $3
    ) routes ORDER BY sold, day, rank, via
  )`;

/** Makes `daily_rates` follow the quotes of these days, and logs what that revalues. */
export async function refreshDailyRates(tx: Connection, quoted: DayRange): Promise<void> {
  const { reportingCurrency, maxAgeDays } = await lockRates(tx);
  // Statistics are stale right after a large import, and a nested loop would then take minutes.
  await tx.query('SET LOCAL enable_nestloop = off');
  await tx.query(
    `WITH ${QUOTED}, due AS (
       SELECT rate_date + generate_series(0, least($4, days_to_next - 1)) AS day, rate_date,
              currency COLLATE "default", numerator, denominator, source
       FROM (SELECT *, lead(rate_date) OVER (PARTITION BY currency ORDER BY rate_date) - rate_date AS days_to_next
             FROM quoted) spans
     ), changed AS (
       SELECT day, currency, due.rate_date, due.numerator, due.denominator, due.source
       FROM (SELECT * FROM due WHERE day BETWEEN $1 AND $2::date + $4) due
       FULL JOIN (SELECT * FROM daily_rates WHERE day BETWEEN $1 AND $2::date + $4) held USING (day, currency)
       WHERE (due.rate_date, due.numerator, due.denominator, due.source)
             IS DISTINCT FROM (held.rate_date, held.numerator, held.denominator, held.source)
     ), removed AS (
       DELETE FROM daily_rates WHERE (day, currency) IN (SELECT day, currency FROM changed WHERE rate_date IS NULL)
     ), written AS (
       INSERT INTO daily_rates (day, currency, rate_date, numerator, denominator, source)
       SELECT * FROM changed WHERE rate_date IS NOT NULL
       ON CONFLICT (day, currency) DO UPDATE SET rate_date = excluded.rate_date, numerator = excluded.numerator,
         denominator = excluded.denominator, source = excluded.source
     )
     INSERT INTO revaluations
     SELECT ${NEXT_POSITION}, currency, min(day), max(day)
     FROM (SELECT currency, day, day - (row_number() OVER (PARTITION BY currency ORDER BY day))::integer AS run
           FROM changed) days
     GROUP BY currency, run`,
    [quoted.from, quoted.to, reportingCurrency, maxAgeDays],
  );
  await tx.query('RESET enable_nestloop');
}
