import { isDay } from '@trueup/calendar';

/** The order of day, month and year, or a spreadsheet's count of days. */
export const DATE_FORMATS = ['DMY', 'MDY', 'YMD', 'excel'] as const;
export type DateFormat = (typeof DATE_FORMATS)[number];

/** Reads a `date_format` such as DD/MM/YYYY, YYMMDD or %m/%d/%Y. Only its order matters. */
export function parseDateFormat(pattern: string): DateFormat | undefined {
  if (/^excel$/i.test(pattern)) return 'excel';
  const date =
    pattern
      .toUpperCase()
      .replace(/%B/, 'M')
      .split(/[ T]%?[HI]/)[0] ?? '';
  const order = date.replace(/[%\s,./-]/g, '').replace(/(.)\1+/g, '$1');
  return DATE_FORMATS.find((format) => format === order);
}

const MAX_DATE_CHARS = 80;
const ISO_SECOND = String.raw`^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d`;
const CLEAN = new RegExp(`${ISO_SECOND}Z?$`);
const ISO = new RegExp(String.raw`${ISO_SECOND}(\.\d{1,9})?(Z|[+-]\d\d(:?\d\d)?)?$`);
const CLOCK =
  /(?:T|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.? ?m\.?)? ?(z|utc|gmt)? ?(?:([+-]\d\d?)(?::?(\d\d))?)?(?: \(([a-z ]+)\))?$/i;
const COMPACT_CLOCK = /^((?:19|20)\d{6})[T ]?(\d\d)(\d\d)(\d\d)?(Z?)$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;

/** Whether it is a time as programs write it, so that no format has a say in it. */
export const isIsoTime = (text: string): boolean => ISO.test(text);

/**
 * Reads a date, with its time if it has one, and writes it as ISO 8601. A zone is kept, and none is
 * added. With no `format`, it reads only what can be read in one way.
 */
export function readDate(text: string, format?: DateFormat): string | undefined {
  if (CLEAN.test(text))
    return isDay(text.slice(0, 10)) ? `${text.slice(0, 10)}T${text.slice(11)}` : undefined;
  if (text.length > MAX_DATE_CHARS) return undefined;
  if (format === 'excel' && /^\d{5}([.,]\d+)?$/.test(text)) return fromSerial(text);

  const plain = text
    .normalize('NFKC')
    .replace(/\s+/g, ' ')
    .replace(WEEKDAY, '')
    .replace(COMPACT_CLOCK, (_, ...[day, hour, minute, second, zone]: (string | undefined)[]) =>
      [day, ' ', hour, ':', minute, ':', second ?? '00', zone].join(''),
    );
  const clock = CLOCK.exec(plain);
  const day = readDay(plain.slice(0, clock?.index), format);
  if (!day || !clock) return day;
  const time = formatClock(clock);
  return time && `${day}T${time}`;
}

function readDay(text: string, format?: DateFormat): string | undefined {
  const isYearFirst = /^(19|2[01])\d\d(\D|(0\d|1[0-2])\d\d$)/.test(text);
  const compact = isYearFirst ? /^(\d{4})(\d\d)(\d\d)$/ : /^(\d\d)(\d\d)(\d\d|\d{4})$/;
  const parts =
    compact.exec(text)?.slice(1) ??
    text
      .replace(/(?<=\d)(st|nd|rd|th|er)\b| de(?= )|[.日]$/gi, '')
      .split(/[ ,./年月-]+|(?<=\d)(?=\p{L}{3})|(?<=\p{L}{3})(?=\d)/u);
  if (parts.length !== 3) return undefined;

  const named = parts.findIndex((part) => /\D/.test(part));
  let order = isYearFirst ? 'YMD' : format;
  if (named === 0) order = 'MDY';
  else if (named === 1 && !isYearFirst && (format !== 'YMD' || parts[2]?.length === 4))
    order = 'DMY';
  const [year = '', month = '', day = ''] = ['Y', 'M', 'D'].map(
    (letter) => parts[order?.indexOf(letter) ?? -1],
  );
  const century = year.length === 2 ? (year < '69' ? '20' : '19') : '';
  const number = named < 0 ? month : (monthNumbers().get(month.toLowerCase()) ?? '');
  const iso = `${century}${year}-${number.padStart(2, '0')}-${day.padStart(2, '0')}`;
  return isDay(iso) && /^(19|2[01])/.test(iso) ? iso : undefined;
}

function formatClock(clock: (string | undefined)[]): string | undefined {
  const [, hours, minute = '', second = '00', fraction = '', half, ...zoneParts] = clock;
  const [bareName, ahead, aheadBy, bracketed] = zoneParts;
  const utc = bareName ?? bracketed;
  // Behind an offset a zone's name is a comment. Alone it counts, and most names have two meanings.
  if (utc && !ahead && !/^(z|utc|gmt)$/i.test(utc)) return undefined;
  let hour = Number(hours);
  if (half && hour > 12) return undefined;
  if (half) hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  if (hour > 23 || minute > '59' || second > '59') return undefined;
  const offset = ahead
    ? `${ahead.charAt(0)}${ahead.slice(1).padStart(2, '0')}:${aheadBy ?? '00'}`
    : utc && 'Z';
  const decimals = `.${fraction}`.replace(/\.?0*$/, '');
  const zone = offset?.replace(/^.00:00$/, 'Z') ?? '';
  return `${String(hour).padStart(2, '0')}:${minute}:${second}${decimals}${zone}`;
}

const SERIAL_OF_1970 = 25_569;

/** A spreadsheet keeps the time as a rounded part of a day, so the nearest second is meant. */
function fromSerial(text: string): string {
  const seconds = Math.round((Number(text.replace(',', '.')) - SERIAL_OF_1970) * 86_400);
  return new Date(seconds * 1_000).toISOString().slice(0, text.length === 5 ? 10 : 19);
}

const LANGUAGES = ['en-US', 'en-GB', 'de', 'fr', 'es', 'it', 'nl', 'pt'];
let months: Map<string, string> | undefined;

function monthNumbers(): Map<string, string> {
  months ??= new Map(
    LANGUAGES.flatMap((language) =>
      (['long', 'short'] as const).flatMap((month) => {
        const names = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
        return Array.from({ length: 12 }, (_, index): [string, string] => [
          names.format(Date.UTC(2000, index)).toLowerCase().replace('.', ''),
          String(index + 1),
        ]);
      }),
    ),
  ).set('mrz', '3'); // As German Excel has it.
  return months;
}
