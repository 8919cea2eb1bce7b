import { parse } from 'csv-parse/sync';
import { type FileRecord, MAX_RECORD_BYTES, TOO_LARGE } from '../file-record';
import type { Line } from '../text/read-lines';

export interface CsvRow extends FileRecord {
  /** Trimmed. */
  cells: string[];
}

const MAX_RECORD_LINES = 1_000;
const NEWLINE = Buffer.from('\n');
const BAD_QUOTES = 'has a quote that is not closed, or text after a closing quote';

/**
 * Finds where each record ends, and leaves the reading of quoted cells to csv-parse. On its own
 * that would lose every row after a stray quote, and take several times as long over plain rows.
 */
export class RecordSplitter {
  private pending: Line[] = [];

  constructor(
    private readonly delimiter: string,
    /** The header's number of cells, once it is known. */
    private readonly width?: number,
  ) {}

  /** The records that these lines complete. */
  split(more: Line[], isEnd: boolean): CsvRow[] {
    const lines = this.pending.concat(more);
    const rows: CsvRow[] = [];
    const quoted: { row: CsvRow; text: string }[] = [];
    let at = 0;
    for (let first; (first = lines[at]);) {
      const row: CsvRow = { line: first.number, bytes: first.bytes, cells: [] };
      const text = first.bytes.toString();
      let count = 1;
      if (first.bytes.length > MAX_RECORD_BYTES) row.problem = TOO_LARGE;
      else if (!text.includes('"')) row.cells = text.split(this.delimiter);
      else {
        const end = this.endOfRecord(lines, at);
        if (end === 'later' && !isEnd) break;
        if (typeof end === 'number') {
          count = end - at;
          if (count > 1) row.bytes = joinLines(lines.slice(at, end));
          quoted.push({ row, text: count > 1 ? row.bytes.toString() : text });
        } else row.problem = BAD_QUOTES;
      }
      rows.push(row);
      at += count;
    }
    this.pending = lines.slice(at);

    const parsed = this.parse(quoted.map(({ text }) => text));
    quoted.forEach(({ row }, place) => {
      const cells = parsed[place];
      if (cells) row.cells = cells;
      else row.problem = BAD_QUOTES;
    });
    for (const row of rows) row.cells = row.cells.map((cell) => cell.trim());
    return rows;
  }

  private parse(records: string[]): (string[] | undefined)[] {
    if (records.length === 0) return [];
    try {
      const parsed = parse(records.join('\n'), {
        delimiter: this.delimiter,
        record_delimiter: '\n',
        relax_column_count: true,
        relax_quotes: true,
        trim: true,
      });
      if (parsed.length === records.length) return parsed;
    } catch {
      // The record at fault is found below.
    }
    return records.length === 1 ? [undefined] : records.flatMap((one) => this.parse([one]));
  }

  private endOfRecord(lines: Line[], start: number): number | 'later' | 'never' {
    let [bytes, looksLikeRows] = [0, true];
    for (let at = start; at < start + MAX_RECORD_LINES && bytes <= MAX_RECORD_BYTES; at++) {
      const text = lines[at]?.bytes.toString();
      if (text === undefined) return 'later';
      const state = this.stateAfter(text, at > start);
      if (state === 'broken') break;
      if (state === 'closed' && at === start) return at + 1;
      // Two stray quotes, such as inch marks, would swallow the whole rows between them.
      looksLikeRows &&= text.split(this.delimiter).length === this.width;
      if (state === 'closed') return looksLikeRows ? 'never' : at + 1;
      bytes += text.length;
    }
    return 'never';
  }

  /** A quote opens a cell only at its start. Elsewhere it is a letter like any other. */
  private stateAfter(text: string, startsInQuotes: boolean): 'open' | 'closed' | 'broken' {
    let at = 0;
    const skipSpaces = () => {
      while (text[at] !== this.delimiter && text[at]?.trim() === '') at++;
    };
    for (let isQuoted = startsInQuotes; ; isQuoted = false) {
      if (!isQuoted) {
        skipSpaces();
        isQuoted = text[at] === '"';
        if (isQuoted) at++;
      }
      if (isQuoted) {
        while ((at = text.indexOf('"', at) + 1) > 0 && text[at] === '"') at++;
        if (at === 0) return 'open';
        skipSpaces();
        if (at < text.length && text[at] !== this.delimiter) return 'broken';
      }
      at = text.indexOf(this.delimiter, at) + 1;
      if (at === 0) return 'closed';
    }
  }
}

const joinLines = (lines: Line[]): Buffer =>
  Buffer.concat(lines.flatMap(({ bytes }) => [NEWLINE, bytes]).slice(1));
