import { parseInstant, formatEpoch } from '@trueup/calendar';
import { type DateFormat, type DecimalMark, readDate, readNumber } from '@trueup/file-formats';
import {
  type Fields,
  isFileFed,
  NOT_NULL,
  quoted,
  type Reason,
  type Rejection,
  type TableMapping,
} from '@trueup/mapping';
import { parseAmount } from '@trueup/money';
import { cutCardNumbers, isSensitive } from '@trueup/privacy';
import type { Column } from './plan-columns';
import type { Cell } from './raw-row';

/** Writes a cell as the stream would write the same value, or says why it cannot be read. */
export type CellReader = (cell: Cell) => Fields[string];

type TextReader = (text: string, isJsonNumber: boolean) => Fields[string];

/** What the file as a whole has settled for one column. */
export interface Notation {
  decimal: DecimalMark;
  dateFormat: DateFormat | undefined;
  /** An id such as 17850.0 is a whole number that passed through a data frame. */
  hasFloatIds: boolean;
}

export const unreadable = (reason: Reason, name: string, problem: string): Rejection => ({
  reason,
  detail: `${name} ${problem}. Correct the file, and import it again.`,
});

/** In a row whose cells have slipped, the one at fault may hold any other column's value. */
const isNot = (text: string, { meaning }: TableMapping, wanted: string): string =>
  isSensitive(meaning) ? `is not ${wanted}` : `is ${quoted(cutCardNumbers(text))}, not ${wanted}`;

export function cellReader(column: Column, mapping: TableMapping, notation: Notation): CellReader {
  if (column.kind === 'filter') return (cell) => (cell == null ? null : NOT_NULL);
  const read = READERS[column.kind](column, notation, mapping);
  return (cell) => {
    if (cell == null) return null;
    if (typeof cell === 'string') return read(cell, false);
    if (cell.digits !== undefined) return read(cell.digits, true);
    const problem = cell.endsAt
      ? `is not there, since ${cell.endsAt} is one value and no object`
      : 'is an object or a list, not one value';
    return unreadable('value_unreadable', column.name, problem);
  };
}

type ReaderOf = (column: Column, notation: Notation, mapping: TableMapping) => TextReader;

const amountReader: ReaderOf =
  ({ name }, { decimal }, mapping) =>
  (text, isJsonNumber) =>
    (isJsonNumber ? parseAmount(text) : readNumber(text, decimal)) ??
    unreadable('amount_invalid', name, isNot(text, mapping, `a number such as 1234${decimal}56`));

// Of digits alone, 8 are a date, and 12 or 14 that start with a century are a date and a time.
const EPOCH = /^(?!(?:19|20)\d{10}(?:\d\d)?$)\d{9,19}(\.\d+)?$/;

export const countsFrom1970 = ({ isEpoch }: Column, text: string): boolean =>
  (isEpoch ? /^-?\d+(\.\d+)?$/ : EPOCH).test(text);

// As in Stripe's "Created (UTC)" and created_utc, but not "Time (UTC+1)".
const NAMES_UTC = /(?:(?<![A-Za-z])(?:utc|gmt)|(?<![A-Z])(?:Utc|Gmt|UTC|GMT))(?![a-z]| ?[+-] ?\d)/;

const timeReader: ReaderOf = (column, { dateFormat }, mapping) => {
  const { meaning } = mapping;
  // A table's times must be read as its stream reads them.
  const isUtc = isFileFed(mapping) && NAMES_UTC.test(column.name);
  const read = (text: string) => {
    if (countsFrom1970(column, text)) return formatCount(text);
    const iso = readDate(text, dateFormat);
    if (iso === undefined) return undefined;
    if (isUtc && iso.length > 10) return parseInstant(iso, 'UTC');
    const kind = column.type?.kind;
    if (kind === 'timestamptz' || /T.*[Z+-]/.test(iso)) return parseInstant(iso, meaning.timezone);
    if (iso.length === 10 && kind !== 'timestamp') return iso;
    return parseInstant(iso, 'UTC')?.slice(0, -1);
  };
  // Neighbouring rows often share their time.
  let last: { text: string; value: Fields[string] } | undefined;
  return (text) => {
    if (last?.text === text) return last.value;
    const problem = () => isNot(text, mapping, 'a date as the rest of the file writes them');
    last = { text, value: read(text) ?? unreadable('time_invalid', column.name, problem()) };
    return last.value;
  };
};

/** The mapping reads whole counts itself. One with a fraction is of seconds, or of milliseconds. */
function formatCount(text: string): string | undefined {
  const [whole = '', fraction = ''] = text.split('.');
  if (/^0*$/.test(fraction)) return whole;
  const places = whole.length > 10 ? 3 : 6;
  const time = formatEpoch(
    BigInt(whole + fraction.padEnd(places, '0').slice(0, places)),
    'microseconds',
  );
  return time && `${time}Z`;
}

export const isVersionNumber = (text: string): boolean => /^-?\d+(\.\d+)?$/.test(text);

const versionReader: ReaderOf = (column, notation, mapping) => {
  const readTime = timeReader(column, notation, mapping);
  return (text) => {
    const time = isVersionNumber(text) ? undefined : readTime(text, false);
    return (
      (typeof time === 'string'
        ? parseInstant(time, mapping.meaning.timezone)
        : parseAmount(text)) ??
      unreadable('position_missing', column.name, isNot(text, mapping, 'a time or a number'))
    );
  };
};

const textReader: ReaderOf = ({ name, listed }, _, mapping) => {
  const asListed = listedReader(listed);
  return (text) => {
    if (/^[ -~]*$/.test(text)) return asListed(text);
    // Fixed-width exports fill a cell up with NULs.
    const whole = text.endsWith('\0') ? text.slice(0, text.search(/(?<!\0)\0+$/)) : text;
    if (/[\0\uFFFD\p{Cs}]/u.test(whole))
      return unreadable('value_unreadable', name, 'holds a NUL or a broken letter');
    // A Mac saves an accent as a letter of its own. A table's text must stay as the table has it.
    return whole === '' ? null : asListed(isFileFed(mapping) ? whole.normalize() : whole);
  };
};

const BOOLEANS = { true: ['t', 'yes', 'y', '1'], false: ['f', 'no', 'n', '0'] };

/** "Paid" must not be left out in silence by a filter on "paid". */
function listedReader(listed: string[]): (text: string) => string {
  if (listed.length === 0) return (text) => text;
  const loose = (text: string) => text.normalize('NFKC').toLowerCase().replace(/\.0*$/, '');
  const exact = new Set(listed);
  const byLoose = new Map<string, string | undefined>();
  for (const [value, others] of Object.entries(BOOLEANS))
    for (const other of exact.has(value) ? others : []) byLoose.set(other, value);
  for (const value of exact)
    byLoose.set(loose(value), byLoose.has(loose(value)) ? undefined : value);
  return (text) => (exact.has(text) ? text : (byLoose.get(loose(text)) ?? text));
}

// #N/A, #REF!, #NAME? and their translations, or the ### of a narrow column. #1001 is an id.
const SPREADSHEET_ERROR = /^#(N\/[ABD]|NV|#{2,}|[¡¿]?\p{Lu}[\p{Lu}/0_]+[!?])$/u;

const idReader: ReaderOf = (column, notation, mapping) => {
  const readText = textReader(column, notation, mapping);
  const dropsZero = notation.hasFloatIds && (column.type?.kind ?? 'integer') === 'integer';
  const isNeeded = !column.isOptional || column.name === mapping.meaning.customer?.column;
  return (text, isJsonNumber) => {
    if (isNeeded && SPREADSHEET_ERROR.test(text))
      return unreadable('value_unreadable', column.name, `is ${text}, a spreadsheet's error`);
    if (/^\d([.,]\d+)?E\+\d+$/i.test(text))
      return unreadable('value_unreadable', column.name, 'is an id that a spreadsheet has rounded');
    return dropsZero && /^\d+\.0$/.test(text) ? text.slice(0, -2) : readText(text, isJsonNumber);
  };
};

const READERS = {
  amount: amountReader,
  time: timeReader,
  version: versionReader,
  text: textReader,
  id: idReader,
};
