import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { type Cell, CopyText } from './copy-text';
import type { Connection } from './database';

/** How to get each column of a table from a row: its SQL type, and its value. */
export type Columns<Row, Value = Cell> = Record<string, [type: string, value: (row: Row) => Value]>;

/** Appends rows with COPY, a chunk at a time, so that Postgres works while we encode. */
export async function copyRows<Row>(
  connection: Connection,
  table: string,
  columns: Columns<Row>,
  rows: readonly Row[],
): Promise<void> {
  if (rows.length === 0) return;
  const values = Object.values(columns).map(([, value]) => value);
  function* chunks() {
    let text = new CopyText();
    for (const row of rows) {
      if (text.isFull) {
        yield text.written;
        text = new CopyText();
      }
      for (const value of values) text.addCell(value(row));
      text.endRow();
    }
    yield text.written;
  }
  const copy = copyFrom(`COPY ${table} (${Object.keys(columns).join(', ')}) FROM STDIN`);
  await pipeline(Readable.from(chunks()), connection.query(copy));
}

/** Rows as a table named `given`, with one array parameter a column, however many rows. */
export function unnest<Row>(
  columns: Columns<Row, Cell | Buffer>,
  rows: readonly Row[],
): { given: string; names: string; values: unknown[] } {
  const specs = Object.values(columns);
  const names = Object.keys(columns).join(', ');
  const arrays = specs.map(([type], index) => `$${index + 1}::${type}[]`).join(', ');
  return {
    given: `unnest(${arrays}) AS given (${names})`,
    names,
    // unnest fills a shorter array up with NULLs, so only the first has to be whole.
    values: specs.map(([, value], index) => {
      const cells = rows.map(value);
      if (index > 0) cells.length = cells.findLastIndex((cell) => (cell ?? null) !== null) + 1;
      return arrayLiteral(cells);
    }),
  };
}

const NEEDS_ESCAPE = /["\\]/;

/** pg would write the array itself, but runs two replacements over every element. */
export function arrayLiteral(cells: (Cell | Buffer)[]): string {
  const elements = cells.map((cell) => {
    if (cell === null || cell === undefined) return 'NULL';
    if (typeof cell === 'object') return `\\\\x${cell.toString('hex')}`;
    if (typeof cell !== 'string') return cell;
    return `"${NEEDS_ESCAPE.test(cell) ? cell.replace(/["\\]/g, '\\$&') : cell}"`;
  });
  return `{${elements.join()}}`;
}
