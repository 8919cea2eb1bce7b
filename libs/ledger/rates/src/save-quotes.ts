import { type Columns, copyRows, type Database, inTransaction, queryOne } from '@trueup/postgres';
import { audit, lockRates, refreshDailyRates } from '@trueup/store';
import { farQuotes } from './far-quotes';
import type { PlacedQuote, Quote } from './quote';

export interface SavedQuotes {
  added: number;
  corrected: number;
  unchanged: number;
  /** The days that were read, whether or not they changed. */
  from: string | null;
  to: string | null;
  /** Of an import: its quotes that are far from what the table gave before. */
  warnings?: string[];
}

interface Delivery {
  actor: string;
  action: 'rates import' | 'rates sync';
  /** The files or the feed, for the audit log. */
  origin: string;
}

interface Changes {
  added: number;
  corrected: number;
  first: string | null;
  last: string | null;
  corrections: object[] | null;
}

const COLUMNS: Columns<Quote> = {
  day: ['date', ({ day }) => day],
  base: ['text', ({ base }) => base],
  quote: ['text', ({ quote }) => quote],
  rate: ['numeric', ({ rate }) => rate],
  source: ['text', ({ source }) => source],
};
const AUDITED_CORRECTIONS = 100;

// A feed corrects only its own quotes, or it would undo a correction made by hand within the hour.
const WRITE_CHANGES = `
  WITH changed AS (
    SELECT given.*, held.rate AS was FROM given_rates given LEFT JOIN exchange_rates held USING (day, base, quote)
    WHERE held.rate IS NULL OR (held.rate <> given.rate AND ($1 OR held.source = given.source))
  ), written AS (
    INSERT INTO exchange_rates (day, base, quote, rate, source) SELECT day, base, quote, rate, source FROM changed
    ON CONFLICT (day, base, quote) DO UPDATE SET rate = excluded.rate, source = excluded.source, recorded_at = now()
  )
  SELECT (count(*) - count(was))::integer AS added, count(was)::integer AS corrected, min(day) AS first, max(day) AS last,
         (SELECT json_agg(listed) FROM (SELECT day, base, quote, was::text, rate::text FROM changed
                                        WHERE was IS NOT NULL ORDER BY 1, 2, 3 LIMIT ${AUDITED_CORRECTIONS}) listed) AS corrections
  FROM changed`;

/** Stores all of the quotes or none. The windows follow at the aggregator's next pass. */
export function saveQuotes(
  ledger: Database,
  quotes: PlacedQuote[],
  { actor, action, origin }: Delivery,
): Promise<SavedQuotes> {
  return inTransaction(ledger, async (tx) => {
    const { reportingCurrency } = await lockRates(tx);
    await tx.query(
      'CREATE TEMP TABLE given_rates (LIKE exchange_rates INCLUDING DEFAULTS) ON COMMIT DROP',
    );
    await copyRows(tx, 'given_rates', COLUMNS, quotes);
    const isImport = action === 'rates import';
    const doubts = isImport && { warnings: await farQuotes(tx, quotes, reportingCurrency) };
    const { added, corrected, first, last, corrections } = await queryOne<Changes>(
      tx,
      WRITE_CHANGES,
      [isImport],
    );
    if (first && last) {
      // An import may be most of the table, and the plans that join it depend on its size.
      await tx.query('ANALYZE exchange_rates');
      await refreshDailyRates(tx, { from: first, to: last });
      await tx.query('ANALYZE daily_rates');
      const details = {
        origin,
        added,
        corrected,
        from: first,
        to: last,
        corrections: corrections ?? [],
      };
      await audit(tx, { actor, action, details });
    }
    const days = await queryOne<Pick<SavedQuotes, 'from' | 'to'>>(
      tx,
      'SELECT min(day) AS from, max(day) AS to FROM given_rates',
    );
    return { added, corrected, unchanged: quotes.length - added - corrected, ...days, ...doubts };
  });
}
