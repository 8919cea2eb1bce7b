import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';

/** A header, then rows of clean cells. Times are written 2026-03-04 09:30:00. */
type Table = string[][];

const joined = (table: Table, delimiter = ',', end = '\n') =>
  table
    .map((row) => row.map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell)))
    .map((row) => row.join(delimiter) + end)
    .join('');

const reformatted = (
  [header = [], ...rows]: Table,
  columns: RegExp,
  format: (cell: string) => string,
) => [
  header,
  ...rows.map((row) =>
    row.map((cell, at) => (columns.test(header[at] ?? '') ? format(cell) : cell)),
  ),
];

const NUMBERS = /amount|price|quantity/;
const numbers = (table: Table, thousands: string, mark: string, style = (text: string) => text) =>
  reformatted(table, NUMBERS, (cell) => {
    const [whole = '', ...fraction] = cell.split('.');
    return style([whole.replace(/\B(?=(\d{3})+$)/g, thousands), ...fraction].join(mark));
  });

const dates = (table: Table, pattern: string) =>
  reformatted(table, /_at|date/, (cell) => cell.replace(/(\d+)-(\d+)-(\d+) (\d+:\d+):00/, pattern));

const monthNames = (table: Table) =>
  reformatted(table, /_at|date/, (cell) => new Date(`${cell}Z`).toUTCString().slice(5, -4));

function objects([header = [], ...rows]: Table): string[] {
  const member = (cell: string, at: number) =>
    `"${header[at] ?? ''}": ${NUMBERS.test(header[at] ?? '') ? cell : JSON.stringify(cell || null)}`;
  return rows.map((row) => `{${row.map(member).join(', ')}}`);
}

/** The ways in which people save one table. `sign` is that of its currency. */
export const SAVED_WAYS: Record<string, (table: Table, sign: string) => string | Buffer> = {
  clean: (table) => joined(table),
  gzipped: (table) => gzipSync(joined(table)),
  'with a byte-order mark and CRLF': (table) => `\uFEFF${joined(table, ',', '\r\n')}`,
  'as UTF-16 with tabs': (table) => iconv.encode(joined(table, '\t'), 'utf-16le', { addBOM: true }),
  'as UTF-16 with no mark, and CR': (table) => iconv.encode(joined(table, ',', '\r'), 'utf-16be'),
  'as Windows-1252 with semicolons, decimal commas and currency signs': (table, sign) =>
    iconv.encode(
      joined(
        numbers(table, '.', ',', (text) => `${text} ${sign}`),
        ';',
      ),
      'windows-1252',
    ),
  'with thousands commas and negatives in brackets': (table, sign) =>
    joined(numbers(table, ',', '.', (text) => `${sign}${text}`.replace(/^(.)-(.*)/, '($1$2)'))),
  'with a sep= line, a title, empty rows and a shouting header': ([header = [], ...rows]) =>
    `sep=;\n${joined([['Sales; all shops'], [], header.map((name) => ` ${name.toUpperCase()} `), ...rows.flatMap((row) => [row, ['', '']])], ';')}`,
  'with the day first': (table) => joined(dates(table, '$3/$2/$1 $4')),
  'with the month first': (table) => joined(dates(table, '$2/$3/$1 $4')),
  'with month names': (table) => joined(monthNames(table)),
  'as NDJSON': (table) => objects(table).join('\n'),
  'as a gzipped JSON array on one line': (table) => gzipSync(`[${objects(table).join()}]`),
  'as an indented JSON array in UTF-16': (table) =>
    iconv.encode(
      `[\r\n  ${objects(table).join(',\r\n  ').replaceAll(', "', ',\r\n    "')}\r\n]`,
      'utf-16',
    ),
};
