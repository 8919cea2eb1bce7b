import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { DuckDBConnection } from '@duckdb/node-api';
import { describeError, UserError } from '@trueup/errors';
import { type Connection, escapeIdentifier } from '@trueup/postgres';
import { to as copyTo } from 'pg-copy-streams';

const DUCKDB_SETTINGS = {
  threads: '1',
  memory_limit: '384MB',
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
};

/** DuckDB's type for each of Postgres's, by its OID. All others but numeric are text. */
const TYPES: Record<number, string> = {
  16: 'BOOLEAN',
  20: 'BIGINT',
  23: 'INTEGER',
  1082: 'DATE',
  1184: 'TIMESTAMPTZ',
};
const NUMERIC = 1700;

/** The most that Athena, Spark and DuckDB can read. */
export const PRECISION = 38;
/** A rate is often a quotient, to which Postgres gives 20 decimals or more. */
const RATE_DECIMALS = 24;
const MAX_ROW_BYTES = 32 * 1024 * 1024;
const INEXACT = /inexact: (.*)/;

const quoted = (text: string) => `'${text.replaceAll("'", "''")}'`;

/** A query whose column `part` says which file each row is for. */
export type PartedQuery = string;

export interface WorkFolder {
  /** An empty folder, for files under way. */
  folder: string;
  decimals: number;
  signal?: AbortSignal;
}

export interface ParquetFile {
  part: string;
  rows: number;
  /** It lasts until the next file is asked for. */
  localFile: string;
}

/** Copies a query's rows to a local file. What follows needs no transaction to stay open. */
export async function exportRows(tx: Connection, sql: PartedQuery, { folder, signal }: WorkFolder) {
  const { fields } = await tx.query(`SELECT * FROM (${sql}) exported LIMIT 0`);
  const csv = join(folder, 'rows.csv');
  const copy = tx.query(copyTo(`COPY (${sql}) TO STDOUT (FORMAT csv)`));
  await pipeline(copy, createWriteStream(csv), { signal });
  return { csv, columns: fields.map(({ name, dataTypeID: oid }) => ({ name, oid })) };
}

type ExportedRows = Awaited<ReturnType<typeof exportRows>>;

/** Makes a Parquet file of each part of the rows. */
export async function* parquetFiles(
  exported: ExportedRows,
  workFolder: WorkFolder,
): AsyncGenerator<ParquetFile> {
  const { folder, signal } = workFolder;
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const temporary = { temp_directory: join(folder, 'spill') };
  const instance = await DuckDBInstance.create(':memory:', { ...DUCKDB_SETTINGS, ...temporary });
  const duck = await instance.connect();
  const interrupt = () => duck.interrupt();
  signal?.addEventListener('abort', interrupt);
  try {
    await load(duck, exported, workFolder);
    const parts = await duck.runAndReadAll(
      'SELECT part, count(*) FROM loaded GROUP BY 1 ORDER BY 1',
    );
    const localFile = join(folder, 'part.parquet');
    for (const [name, rows] of parts.getRows()) {
      signal?.throwIfAborted();
      const part = String(name);
      await duck.run(
        `COPY (SELECT * EXCLUDE (part, part_hash) FROM loaded
               WHERE part_hash = hash(${quoted(part)}) AND part = ${quoted(part)})
         TO ${quoted(localFile)} (FORMAT parquet, COMPRESSION snappy)`,
      );
      yield { part, rows: Number(rows), localFile };
    }
  } finally {
    signal?.removeEventListener('abort', interrupt);
    duck.closeSync();
    instance.closeSync();
  }
}

async function load(
  duck: DuckDBConnection,
  { csv, columns }: ExportedRows,
  { decimals }: WorkFolder,
) {
  const types = columns.map(({ name, oid }) => `${quoted(name)}: '${TYPES[oid] ?? 'VARCHAR'}'`);
  const values = columns.map(({ name, oid }) => {
    if (oid !== NUMERIC) return escapeIdentifier(name);
    return exactDecimal(name, name.endsWith('rate') ? Math.max(decimals, RATE_DECIMALS) : decimals);
  });
  try {
    // Sorted by a number, a part's rows are found without a look at the others.
    await duck.run(
      `CREATE TABLE loaded AS SELECT hash(part) AS part_hash, ${values.join(', ')}
       FROM read_csv(${quoted(csv)}, columns = {${types.join(', ')}}, auto_detect = false, header = false,
                     delim = ',', quote = '"', escape = '"', new_line = '\\n', allow_quoted_nulls = false,
                     hive_partitioning = false, parallel = false,
                     max_line_size = ${MAX_ROW_BYTES}, buffer_size = ${MAX_ROW_BYTES})
       ORDER BY part_hash`,
    );
  } catch (error) {
    const problem = INEXACT.exec(describeError(error))?.[1];
    if (problem === undefined) throw error;
    throw new UserError(
      `The lake cannot hold ${problem} exactly, and rounds nothing.`,
      `Set lake.decimals so that it fits in ${PRECISION} digits, and empty the lake, which is then written anew.`,
    );
  }
  await rm(csv);
}

/** As DuckDB's SQL. Its own cast would round in silence. */
function exactDecimal(name: string, scale: number): string {
  const [column, type] = [escapeIdentifier(name), `DECIMAL(${PRECISION},${scale})`];
  const fits = String.raw`-?\d{1,${PRECISION - scale}}(\.\d{0,${scale}}0*)?`;
  return `CASE WHEN NOT regexp_full_match(${column}, '${fits}')
               THEN error('inexact: the ${name} ' || ${column} || ' in ${type}')
               ELSE CAST(${column} AS ${type}) END AS ${column}`;
}
