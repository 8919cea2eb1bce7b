import { basename } from 'node:path';
import { UserError } from '@trueup/errors';
import {
  type CsvRow,
  type DateFormat,
  type DecimalMark,
  looseName,
  openCsv,
  readDate,
  readNumber,
  FormatSurvey,
  type TextFile,
} from '@trueup/file-formats';
import { quoted } from '@trueup/mapping';
import { minorUnits, parseCurrency } from '@trueup/money';
import { badQuote, ECB, type Quote, type QuoteList } from './quote';

export interface Notation {
  decimal?: DecimalMark;
  dateFormat?: DateFormat;
}

/** A row's quotes, still as the file writes them. */
type Layout = (cells: string[]) => Record<keyof Quote, string>[];

const PLAIN_COLUMNS = ['date', 'base', 'quote', 'rate'];
/** Many banks quote small currencies by the hundred, and say so in such a column. */
const UNITS_COLUMN =
  /^(base|from|to|quote)?(units?|amount|nominal|quantity|per|multiplier|factor|ratio)$/;
const NO_RATE = /^(#?N\/?A|-|)$/i;

/** Reads a row for each quote, or the ECB's row for each day with a column for each currency. */
export async function readRateCsv(
  file: TextFile,
  notation: Notation,
  list: QuoteList,
): Promise<void> {
  const table = await openCsv(file, [...PLAIN_COLUMNS, ...minorUnits().keys()]);
  if (!table) return;
  const quotesOf = layoutOf(table.header, file.name);
  const units = table.header.flatMap((name, place) =>
    UNITS_COLUMN.test(looseName(name)) ? place : [],
  );
  const survey = new FormatSurvey({
    ...notation,
    fileName: file.name,
    delimiter: table.delimiter,
    advice: (setting, values) =>
      `Say which with ${values.map((value) => `--${setting.replace('_', '-')} ${value}`).join(' or ')}`,
  });
  const eachQuote = async (visit: (given: Record<keyof Quote, string>, row: CsvRow) => void) => {
    for await (const rows of table.rows()) {
      for (const row of rows) {
        if (row.problem) throw badQuote(`${file.name}:${row.line}`, `the row ${row.problem}`);
        const quotes = quotesOf(row.cells).filter(({ rate }) => !NO_RATE.test(rate));
        const scaled = units.find((place) => /^(?!1([.,]0*)?$)\d/.test(row.cells[place] ?? ''));
        if (scaled !== undefined && quotes.length > 0) {
          throw badQuote(
            `${file.name}:${row.line}`,
            `${quoted(table.header[scaled] ?? '')} is ${quoted(row.cells[scaled] ?? '')}, but a rate must be for one unit of its base`,
          );
        }
        for (const given of quotes) visit(given, row);
      }
    }
  };

  let surveyedLine = 0;
  await eachQuote(({ day, rate }, { line }) => {
    if (line !== surveyedLine) survey.seeDate('the date', day, line);
    surveyedLine = line;
    survey.seeNumber('the rate', rate, line);
  });
  const [format, mark] = [survey.dateFormatOf('the date'), survey.decimalOf('the rate')];
  const days = new Map<string, string>();
  await eachQuote((given, { line }) => {
    const day = days.get(given.day) ?? readDate(given.day, format)?.slice(0, 10) ?? given.day;
    days.set(given.day, day);
    const rate = readNumber(given.rate, mark);
    if (!rate)
      throw badQuote(`${file.name}:${line}`, `the rate ${quoted(given.rate)} is not a number`);
    list.add({ ...given, day, rate }, `${file.name}:${line}`);
  });
}

function layoutOf(header: string[], fileName: string): Layout {
  const names = header.map(looseName);
  const cell = (cells: string[], name: string) => cells[names.indexOf(name)] ?? '';
  const hasOne = (name: string) => names.filter((one) => one === name).length === 1;
  if (PLAIN_COLUMNS.every(hasOne)) {
    return (cells) => [
      {
        day: cell(cells, 'date'),
        base: cell(cells, 'base'),
        quote: cell(cells, 'quote'),
        rate: cell(cells, 'rate'),
        source: cell(cells, 'source') || basename(fileName),
      },
    ];
  }

  const quotes = header.flatMap((quote, place) => (parseCurrency(quote) ? [{ quote, place }] : []));
  // With any of these the base may be another than the euro.
  const isEcb = !names.some((name) => /^(eur|base|currency|from)/.test(name));
  if (hasOne('date') && quotes.length > 0 && isEcb) {
    return (cells) => {
      const day = cell(cells, 'date');
      return quotes.map(({ quote, place }) => ({
        day,
        base: 'EUR',
        quote,
        rate: cells[place] ?? '',
        source: ECB,
      }));
    };
  }
  throw new UserError(
    `${fileName} has no header that names its rates. The likeliest is ${quoted(header.join(', '))}.`,
    "Give it the columns date, base, quote and rate, or use the ECB's file as it is published.",
  );
}
