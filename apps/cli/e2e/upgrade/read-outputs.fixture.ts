import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { type Database, queryRows } from '@trueup/postgres';
import { sums } from './expected.fixture';
import type { Row } from './release.fixture';

/** Every value as text, as the fixture has them. */
export async function readTable(ledger: Database, table: string): Promise<Row[]> {
  const rows = await queryRows<{ texts: Row }>(
    ledger,
    `SELECT (SELECT json_object_agg(key, value) FROM json_each_text(to_json(one))) AS texts FROM ${table} one`,
  );
  return rows.map(({ texts }) => texts);
}

export const dailyWindows = (ledger: Database, column: string): Promise<Row[]> =>
  sums(
    ledger,
    `SELECT (window_start AT TIME ZONE 'Europe/London')::date, currency, ${column}
     FROM revenue_windows WHERE window_size = '1d'`,
  );

export const lakeId = (lake: string): string =>
  (JSON.parse(readFileSync(join(lake, '_trueup.json'), 'utf8')) as { lake: string }).lake;

export async function queryLake(sql: string): Promise<unknown[]> {
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  try {
    return (await connection.runAndReadAll(sql)).getRowObjectsJson();
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
