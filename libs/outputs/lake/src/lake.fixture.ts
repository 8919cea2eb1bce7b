import { readdirSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';

/** The rows of the last of these statements, each as its values with spaces between. */
export async function duckLines(lake: string, sql: string): Promise<string[]> {
  const settings = { autoinstall_known_extensions: 'false', threads: '1' };
  const instance = await DuckDBInstance.create(':memory:', settings);
  const duck = await instance.connect();
  try {
    await duck.run(`SET file_search_path = '${lake.replaceAll("'", "''")}'`);
    const rows = (await duck.runAndReadAll(sql)).getRowsJson();
    return rows.map((row) => row.map(String).join(' '));
  } finally {
    duck.closeSync();
    instance.closeSync();
  }
}

export const parquetFilesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.parquet'))
    .sort();
