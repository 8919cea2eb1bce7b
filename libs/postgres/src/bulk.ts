import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import type { Connection } from './database';

type Cell = string | number | bigint | boolean | null | undefined;

/** How to get each column of a table from a row: its SQL type, and its value. */
export type Columns<Row, Value = Cell> = Record<string, [type: string, value: (row: Row) => Value]>;

const NEEDS_ESCAPE = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };
const ROWS_PER_WRITE = 500;

function copyCell(cell: Cell): string {
  if (cell === null || cell === undefined) return '\\N';
  if (typeof cell !== 'string') return String(cell);
  return NEEDS_ESCAPE.test(cell)
    ? cell.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char] ?? char)
    : cell;
}

/** Appends rows with COPY, a piece at a time, so that Postgres works while we encode. */
export async function copyRows<Row>(
  connection: Connection,
  table: string,
  columns: Columns<Row>,
  rows: readonly Row[],
): Promise<void> {
  if (rows.length === 0) return;
  const values = Object.values(columns).map(([, value]) => value);
  function* pieces() {
    for (let start = 0; start < rows.length; start += ROWS_PER_WRITE) {
      yield rows
        .slice(start, start + ROWS_PER_WRITE)
        .map((row) => `${values.map((value) => copyCell(value(row))).join('\t')}\n`)
        .join('');
    }
  }
  const copy = copyFrom(`COPY ${table} (${Object.keys(columns).join(', ')}) FROM STDIN`);
  await pipeline(Readable.from(pieces()), connection.query(copy));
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
    values: specs.map(([, value]) => rows.map(value)),
  };
}
