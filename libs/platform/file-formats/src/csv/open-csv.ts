import { UserError } from '@trueup/errors';
import { looseName } from '../column-name';
import { MAX_RECORD_BYTES } from '../file-record';
import { type Line, readLines } from '../text/read-lines';
import type { TextFile } from '../text/read-text';
import { type CsvRow, RecordSplitter } from './split-records';

export interface CsvTable {
  header: string[];
  headerLine: number;
  delimiter: string;
  /** The rows below the header, some at a time, without empty ones. Each call reads the file anew. */
  rows(): AsyncGenerator<CsvRow[], void>;
}

const DELIMITERS = [',', ';', '\t', '|'];
const HEAD_LINES = 200;
const HEAD_BYTES = 1024 * 1024;
const MAX_COLUMNS = 20_000;

/**
 * Finds a table's delimiter and header: the row near the top with the most of the `expected` names.
 * The first of those should be one that no header lacks. The caller checks that it has all that it
 * needs. Undefined for a file with nothing in it.
 */
export async function openCsv(
  file: TextFile,
  expected: readonly string[],
  statedDelimiter?: string,
): Promise<CsvTable | undefined> {
  const head = await readHead(file);
  const declared = /^"?sep=(.)"?[\s,;]*$/i.exec(head[0]?.bytes.toString() ?? '')?.[1];
  const given = declared ?? statedDelimiter;
  const names = new Set(expected.map(looseName));

  const named: CsvRow[] = [];
  let best: { row: CsvRow; delimiter: string; score: number } | undefined;
  for (const delimiter of given === undefined ? DELIMITERS : [given]) {
    for (const row of new RecordSplitter(delimiter).split(head.slice(declared ? 1 : 0), true)) {
      if (row.cells.length > MAX_COLUMNS) continue;
      const filled = row.cells.filter(Boolean);
      const found = new Set(filled.map(looseName).filter((name) => names.has(name)));
      if (found.size > 1) named.push(row);
      // Among equals the widest wins, since a title such as "Date;1 March" is narrow.
      const score = found.size * MAX_COLUMNS + filled.length;
      if (score > (best?.score ?? 0)) best = { row, delimiter, score };
    }
  }
  if (!best) {
    const isEmpty = head.every(({ bytes }) => /^[\s,;|"]*$/.test(bytes.toString()));
    if (isEmpty) return undefined;
    throw new UserError(`${file.name} has no row that could be a header.`, 'Is it the right file?');
  }

  const { row, delimiter } = best;
  const header = row.cells;
  const splitter = () => new RecordSplitter(delimiter, header.length);
  const isHeader = headerTest(header, expected);
  const twoTables = (...lines: number[]) =>
    new UserError(
      `${file.name} has headers with different columns, on lines ${lines.join(' and ')}.`,
      'Give each table a file of its own.',
    );
  // The rows of a table further up would be passed over as titles.
  const above = named.find(({ line, cells }) => line < row.line && isHeader(cells));
  if (above) throw twoTables(above.line, row.line);
  const isData = ({ line, cells, problem }: CsvRow) => {
    if (line <= row.line) return false;
    if (problem !== undefined) return true;
    if (cells.every((cell) => RULED.test(cell)) || isBlank(cells) || repeats(header, cells))
      return false;
    if (!isHeader(cells)) return true;
    if (repeats(header.map(looseName), cells.map(looseName))) return false;
    throw twoTables(row.line, line);
  };
  const width = usualWidth(header, splitter().split(head, true).filter(isData));
  const checked = (rows: CsvRow[]) => rows.filter(isData).map((one) => fit(one, header, width));
  return {
    header,
    headerLine: row.line,
    delimiter,
    async *rows() {
      const records = splitter();
      for await (const lines of readLines(file, MAX_RECORD_BYTES))
        yield checked(records.split(lines, false));
      yield checked(records.split([], true));
    },
  };
}

async function readHead(file: TextFile): Promise<Line[]> {
  const head: Line[] = [];
  let bytes = 0;
  for await (const lines of readLines(file, MAX_RECORD_BYTES)) {
    for (const line of lines) {
      if (head.length > 0 || line.bytes.length > 0) head.push(line);
      bytes += line.bytes.length;
      if (head.length === HEAD_LINES || bytes > HEAD_BYTES) return head;
    }
  }
  return head;
}

// Old Windows programs end a file with Ctrl-Z.
const isBlank = (cells: string[]) => cells.every((cell) => cell === '' || cell === '\x1a');

/** SAP's lists and SQL clients draw lines between rows. */
const RULED = /^[-=+]*$/;

/** Whether a row has the first expected name, and most of those that the header has. */
function headerTest(header: string[], expected: readonly string[]): (cells: string[]) => boolean {
  const names = expected.map(looseName);
  const own = new Set(header.map(looseName).filter((name) => names.includes(name)));
  // Every row is asked, and `looseName` is too slow for that.
  const letters = (names[0] ?? '').match(/[a-z\d]/g) ?? [];
  const mayBeFirst = new RegExp(`^${['', ...letters, ''].join('[^a-z\\d]*')}$`, 'i');
  return (cells) => {
    if (!cells.some((cell) => cell !== '' && mayBeFirst.test(cell))) return false;
    const shared = new Set(cells.map(looseName).filter((name) => own.has(name)));
    return shared.has(names[0] ?? '') && shared.size > Math.max(1, own.size / 2);
  };
}

/** As in files that were joined, or a report with a header on each page. */
const repeats = (header: string[], cells: string[]) =>
  header.every((name, place) => name === cells[place]);

/** Some programs end each row with a delimiter, or the header alone. */
function usualWidth(header: string[], sample: CsvRow[]): number {
  const named = header.findLastIndex(Boolean) + 1;
  const counts = new Map([[header.length, 0]]);
  for (const { cells } of sample) {
    if (cells.length >= named && isBlank(cells.slice(header.length)))
      counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  }
  return [...counts].reduce((most, one) => (one[1] > most[1] ? one : most))[0];
}

/** Even an empty cell too many is refused: a bare 1,234 may have pushed the others along. */
function fit(row: CsvRow, header: string[], width: number): CsvRow {
  const { cells } = row;
  const fits =
    cells.length === header.length
      ? width >= header.length || isBlank(cells.slice(width))
      : cells.length === width && isBlank(cells.slice(header.length));
  if (!fits) row.problem ??= `has ${cells.length} cells where the header has ${header.length}`;
  return row;
}
