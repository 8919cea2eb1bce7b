import { type Connection, queryRows } from '@trueup/postgres';
import type { PlacedQuote, Quote } from './quote';

const FAR_PERCENT = 20;
const SHOWN = 10;

// A pair's rate so far is its base's worth over its quote's, whichever quotes those came from.
const FAR_QUOTES = `
  SELECT day, base, quote, rate::text, trim_scale(round(was, 8))::text AS was, (count(*) OVER ())::integer AS total
  FROM (
    SELECT given.*, coalesce(sold.numerator, 1) * coalesce(bought.denominator, 1)
                    / (coalesce(sold.denominator, 1) * coalesce(bought.numerator, 1)) AS was
    FROM given_rates given
    LEFT JOIN daily_rates sold ON sold.day = given.day AND sold.currency = given.base COLLATE "default"
    LEFT JOIN daily_rates bought ON bought.day = given.day AND bought.currency = given.quote COLLATE "default"
    WHERE (sold.day IS NOT NULL OR given.base = $1) AND (bought.day IS NOT NULL OR given.quote = $1)
      AND NOT EXISTS (SELECT FROM exchange_rates held
                      WHERE (held.day, held.base, held.quote, held.rate) = (given.day, given.base, given.quote, given.rate))
  ) compared
  WHERE abs(rate - was) * 100 > was * ${FAR_PERCENT} ORDER BY 1, 2, 3 LIMIT ${SHOWN}`;

/** Warns of quotes in `given_rates` that are far from the table's. Ask before they are stored. */
export async function farQuotes(
  tx: Connection,
  quotes: PlacedQuote[],
  reportingCurrency: string,
): Promise<string[]> {
  const far = await queryRows<Omit<Quote, 'source'> & { was: string; total: number }>(
    tx,
    FAR_QUOTES,
    [reportingCurrency],
  );
  const warnings = far.map(({ day, base, quote, rate, was }) => {
    const { place } =
      quotes.find((one) => one.day === day && one.base === base && one.quote === quote) ?? {};
    return `${place ?? 'A quote'}: 1 ${base} is now ${rate} ${quote} on ${day}, but the table gave ${was}. If base and quote are swapped, or it is mistyped, import the right rate for ${base}/${quote}.`;
  });
  const more = (far[0]?.total ?? 0) - far.length;
  if (more > 0)
    warnings.push(`And ${more.toLocaleString('en')} more that are over ${FAR_PERCENT}% off.`);
  return warnings;
}
