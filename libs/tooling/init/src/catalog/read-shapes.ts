import { escapeIdentifier, type Queryable, queryRows } from '@trueup/postgres';
import { qualified } from '@trueup/source-postgres';
import { type Column, isInteger, isNumber, type Shape, type Table } from './catalog';
import { isCurrency, isEpoch, isKind, isMoney, isStatus } from './column-roles';

const SAMPLE_ROWS = 100_000;
const MAX_SHAPES = 5_000;
const VALUE_CHARS = 200;

/** Samples a table. No name, id or amount leaves the database. */
export async function readShapes(source: Queryable, table: Table): Promise<Shape[]> {
  const { columns, estimatedRows } = table;
  // Spread over the whole table, since its first rows have only the oldest statuses.
  const percent = Math.min(100, (100 * SAMPLE_ROWS) / Math.max(estimatedRows, 1));
  const rows = await queryRows<{ shape: (string | null)[] }>(
    source,
    `SELECT DISTINCT shape
     FROM (SELECT ARRAY[${columns.map((column) => outline(table, column)).join(', ')}]::text[] AS shape
           FROM ${qualified(table)} TABLESAMPLE SYSTEM ($1) REPEATABLE (0) LIMIT ${2 * SAMPLE_ROWS}) sample
     LIMIT ${MAX_SHAPES}`,
    [percent],
  );
  return rows.map(({ shape }) => new Map(columns.map(({ name }, at) => [name, shape[at] ?? null])));
}

function outline(table: Table, column: Column): string {
  const value = escapeIdentifier(column.name);
  if (column.isBoolean || isStatus(column) || isKind(column) || isCurrency(table.table, column)) {
    return `left(${value}::text, ${VALUE_CHARS})`;
  }
  // Its first digit and its length tell seconds from milliseconds.
  if (isEpoch(column)) return `rpad(left(${value}::text, 1), length(${value}::text), '0')`;
  if (isNumber(column) && (isMoney(column) || !isInteger(column)))
    return `sign(${value}::numeric)::text`;
  return `CASE WHEN ${value} IS NOT NULL THEN '' END`;
}
