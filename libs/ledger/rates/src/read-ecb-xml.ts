import { describeError, UserError } from '@trueup/errors';
import { ECB, type QuoteList } from './quote';

/** The ECB nests three of these: all days, one day, one currency. */
interface Cube {
  Cube?: Cube[];
  time?: string;
  currency?: string;
  rate?: string;
}

/** Reads the daily, 90-day or whole history of the ECB's reference rates. */
export async function readEcbXml(text: string, name: string, list: QuoteList): Promise<void> {
  const { XMLParser } = await import('fast-xml-parser');
  const parser = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '',
    removeNSPrefix: true,
    processEntities: false,
    isArray: (tag) => tag === 'Cube',
  });
  const notEcb = (why: string) =>
    new UserError(
      `${name} is not the ECB's XML: ${why}`,
      'Give the whole of a file such as eurofxref-daily.xml or eurofxref-hist.xml.',
    );

  let document: { Envelope?: Cube };
  try {
    document = parser.parse(text) as typeof document;
  } catch (error) {
    throw notEcb(describeError(error).slice(0, 200));
  }
  const days = document.Envelope?.Cube?.flatMap((all) => all.Cube ?? []) ?? [];
  if (days.length === 0) throw notEcb('it has no Cube of rates.');
  // The parser reads a download that broke off as if it were whole.
  if (!text.slice(-1_000).includes('Envelope>')) throw notEcb('it breaks off before its end.');
  for (const { time: day = '', Cube: rates = [] } of days) {
    for (const { currency: quote = '', rate = '' } of rates) {
      if (rate !== 'N/A')
        list.add({ day, base: 'EUR', quote, rate, source: ECB }, `${name}, at ${day.slice(0, 10)}`);
    }
  }
}
