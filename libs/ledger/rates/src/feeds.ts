import { addDays, type DayRange } from '@trueup/calendar';
import { describeError, UserError } from '@trueup/errors';
import { sendJson } from '@trueup/http';
import { parse } from 'lossless-json';
import { z } from 'zod';
import { ECB, MAX_DOCUMENT_BYTES, type QuoteList } from './quote';
import { readEcbXml } from './read-ecb-xml';

interface Feed {
  source: string;
  usualUrl: string;
  /** Reads at least these days, as far as the feed has them. */
  read(url: URL, days: DayRange, list: QuoteList): Promise<void>;
}

const FRANKFURTER = 'Frankfurter';
/** What the ECB's short file surely covers. Some Frankfurter servers thin longer series to weeks. */
const DAYS_AT_ONCE = 85;

export const FEEDS = {
  ecb: {
    source: ECB,
    usualUrl: 'https://www.ecb.europa.eu/stats/eurofxref/eurofxref-hist-90d.xml',
    async read(url, { from, to }, list) {
      const file = new URL(url);
      if (from < addDays(to, -DAYS_AT_ONCE))
        file.pathname = url.pathname.replace(/-90d\.xml$/, '.xml');
      await readEcbXml(await download(file), shown(file), list);
    },
  },
  frankfurter: {
    source: FRANKFURTER,
    usualUrl: 'https://api.frankfurter.dev/v1',
    async read(url, { from, to }, list) {
      for (let first = from; first <= to; first = addDays(first, DAYS_AT_ONCE + 1)) {
        const last = addDays(first, DAYS_AT_ONCE);
        const series = new URL(url);
        series.pathname = `${url.pathname.replace(/\/$/, '')}/${first}..${last < to ? last : ''}`;
        readSeries(await download(series), shown(series), list);
      }
    },
  },
} satisfies Record<string, Feed>;

export type FeedName = keyof typeof FEEDS;

/** Without a password or a query, where a key may be. */
export const shown = (url: URL): string => url.origin + url.pathname;

async function download(url: URL): Promise<string> {
  const advice = 'Try again later, check rates.url, or load a file with: trueup rates import';
  const { status, body } = await sendJson('GET', url.href).catch((error: unknown) => {
    throw new UserError(`Cannot reach ${shown(url)}: ${describeError(error)}`, advice);
  });
  if (status !== 200) throw new UserError(`${shown(url)} answered with status ${status}.`, advice);
  if (body.length <= MAX_DOCUMENT_BYTES) return body;
  throw new UserError(`${shown(url)} sent more than ${MAX_DOCUMENT_BYTES / 2 ** 20} MB.`, advice);
}

const seriesSchema = z.object({
  amount: z
    .string()
    .regex(/^1(\.0+)?$/)
    .optional(),
  base: z.string(),
  rates: z.record(z.string(), z.record(z.string(), z.string())),
});

function readSeries(body: string, name: string, list: QuoteList): void {
  let series: z.output<typeof seriesSchema>;
  try {
    // Each number stays the text that it was sent as.
    series = seriesSchema.parse(parse(body, null, String));
  } catch {
    throw new UserError(
      `${name} did not answer with a Frankfurter time series.`,
      `Give rates.url the root of the API, as in ${FEEDS.frankfurter.usualUrl}`,
    );
  }
  for (const [day, rates] of Object.entries(series.rates)) {
    for (const [quote, rate] of Object.entries(rates)) {
      list.add({ day, base: series.base, quote, rate, source: FRANKFURTER }, name);
    }
  }
}
