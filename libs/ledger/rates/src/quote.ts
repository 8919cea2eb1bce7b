import { FIRST_YEAR, isAcceptedDay, LAST_YEAR } from '@trueup/calendar';
import { UserError } from '@trueup/errors';
import { quoted } from '@trueup/mapping';
import {
  type Amount,
  compareAmounts,
  isNegative,
  isZero,
  parseAmount,
  parseCurrency,
} from '@trueup/money';

/** On `day`, one unit of `base` bought `rate` units of `quote`. */
export interface Quote {
  day: string;
  base: string;
  quote: string;
  rate: Amount;
  source: string;
}

/** `place` is where the user finds it: a file and its line, say. */
export type PlacedQuote = Quote & { place?: string };

export const ECB = 'ECB';
/** The ECB's whole history is about 220,000 quotes, and 8 MB as XML. */
const MAX_QUOTES = 2_000_000;
export const MAX_DOCUMENT_BYTES = 32 * 2 ** 20;
const MAX_RATE_CHARS = 40;
const MAX_SOURCE_CHARS = 200;

export const badQuote = (place: string, problem: string): UserError =>
  new UserError(`${place}: ${problem}.`, 'No rate was loaded. Correct that, and try again.');

/** Checks quotes as they are read. One bad quote refuses all, since a gap is filled in silence. */
export class QuoteList {
  private readonly byPair = new Map<string, PlacedQuote>();

  get quotes(): PlacedQuote[] {
    return [...this.byPair.values()];
  }

  add(given: Record<keyof Quote, string>, place: string): void {
    const refuse = (problem: string): never => {
      throw badQuote(place, problem);
    };
    const currency = (code: string) =>
      parseCurrency(code) ?? refuse(`${quoted(code)} is not an ISO 4217 currency code`);
    const { day, source } = given;
    const [base, quote] = [currency(given.base), currency(given.quote)];
    const rate =
      parseRate(given.rate) ??
      refuse(
        `the rate ${quoted(given.rate)} is not a number above zero, of up to ${MAX_RATE_CHARS} digits`,
      );
    if (!isAcceptedDay(day))
      refuse(`${quoted(day)} is not a date from ${FIRST_YEAR} to ${LAST_YEAR}`);
    if (source.length > MAX_SOURCE_CHARS || source.includes('\0'))
      refuse(`the source is not text of up to ${MAX_SOURCE_CHARS} characters`);
    if (base === quote) {
      // Tables of rates often list their own base.
      if (compareAmounts(rate, '1' as Amount) === 0) return;
      refuse(`${base} is quoted against itself at ${rate}`);
    }

    const pair = `${base}/${quote} on ${day}`;
    const earlier = this.byPair.get(pair)?.rate ?? rate;
    if (compareAmounts(earlier, rate) !== 0)
      refuse(`${pair} is given as both ${earlier} and ${rate}`);
    this.byPair.set(pair, { day, base, quote, rate, source, place });
    if (this.byPair.size > MAX_QUOTES)
      refuse(`there are more than ${MAX_QUOTES.toLocaleString('en')} rates`);
  }
}

function parseRate(text: string): Amount | undefined {
  const rate = parseAmount(text.trim());
  return rate && rate.length <= MAX_RATE_CHARS && !isZero(rate) && !isNegative(rate)
    ? rate
    : undefined;
}
