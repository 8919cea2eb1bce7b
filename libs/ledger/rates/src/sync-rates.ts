import { addDays, businessDay } from '@trueup/calendar';
import { UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { type Queryable, queryOne } from '@trueup/postgres';
import { adoptValuation } from '@trueup/store';
import { type FeedName, FEEDS, shown } from './feeds';
import { QuoteList } from './quote';
import { type SavedQuotes, saveQuotes } from './save-quotes';

export interface SyncOptions {
  feed?: FeedName;
  url?: string;
  /** The first day to read. By default, the first that the ledger needs and lacks. */
  from?: string;
}

/** The euro's first quote, and so the first of both feeds. */
const FIRST_QUOTE = '1999-01-04';
/** Read again each time, for corrections. It also spans any run of holidays. */
const OVERLAP_DAYS = 7;

export async function syncRates(
  { ledger, config }: Context,
  actor: string,
  options: SyncOptions = {},
): Promise<SavedQuotes> {
  const { feed, url } = chooseFeed((options.feed ?? options.url) ? options : config.rates);
  const to = businessDay(Date.now(), config.timezone);
  const first = options.from ?? addDays(await firstLacking(ledger, feed.source, to), -OVERLAP_DAYS);
  const list = new QuoteList();
  await feed.read(url, { from: first < FIRST_QUOTE ? FIRST_QUOTE : first, to }, list);
  await adoptValuation(ledger, config);
  return saveQuotes(ledger, list.quotes, { actor, action: 'rates sync', origin: shown(url) });
}

function chooseFeed({ feed: name, url }: SyncOptions) {
  const isFile = url === undefined || /\.xml($|\?)/.test(url);
  const feed = FEEDS[name ?? (isFile ? 'ecb' : 'frankfurter')];
  const address = url ?? feed.usualUrl;
  if (/^https?:/.test(address) && URL.canParse(address)) return { feed, url: new URL(address) };
  throw new UserError("The feed's address is not a URL.", `Give one such as ${feed.usualUrl}`);
}

/** The day of the oldest entry if the feed's quotes begin after it, else the day where they end. */
async function firstLacking(ledger: Queryable, source: string, today: string): Promise<string> {
  const { day } = await queryOne<{ day: string }>(
    ledger,
    `SELECT least(CASE WHEN first <= needed THEN last ELSE needed END, $2) AS day
     FROM (SELECT min(day) AS first, max(day) AS last FROM exchange_rates WHERE source = $1) held,
          (SELECT greatest(least(min(earliest)::date - 1, $2), $3) AS needed FROM history_batches) history`,
    [source, today, FIRST_QUOTE],
  );
  return day;
}
