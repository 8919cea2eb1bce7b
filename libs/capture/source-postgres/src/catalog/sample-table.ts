import { describeError, errorCode } from '@trueup/errors';
import type { TableName } from '@trueup/mapping';
import {
  type Database,
  escapeIdentifier,
  inSnapshot,
  QUERY_CANCELED,
  queryRows,
} from '@trueup/postgres';
import { INSUFFICIENT_PRIVILEGE } from '../error-codes';
import type { MaskedColumn, Sample } from '../interface/catalog';
import { qualified } from './describe-table';

const SAMPLE_ROWS = 100_000;
const MAX_DISTINCT_ROWS = 5_000;
const VALUE_CHARS = 200;
const TIMEOUT = '20s';

const MASKS: Record<MaskedColumn['keep'], (value: string) => string> = {
  text: (value) => `left(${value}::text, ${VALUE_CHARS})`,
  magnitude: (value) => `rpad(left(${value}::text, 1), length(${value}::text), '0')`,
  sign: (value) => `sign(${value}::numeric)::text`,
  presence: (value) => `CASE WHEN ${value} IS NOT NULL THEN '' END`,
};

export async function sampleTable(
  source: Database,
  table: TableName & { estimatedRows: number },
  columns: MaskedColumn[],
): Promise<Sample> {
  const masked = columns.map(({ name, keep }) => MASKS[keep](escapeIdentifier(name)));
  // Spread over the whole table, since its first rows have only the oldest statuses.
  const percent = Math.min(100, (100 * SAMPLE_ROWS) / Math.max(table.estimatedRows, 1));
  try {
    const rows = await inSnapshot(source, async (tx) => {
      await tx.query(`SET LOCAL statement_timeout = '${TIMEOUT}'`);
      return queryRows<{ masked: (string | null)[] }>(
        tx,
        `SELECT DISTINCT masked
         FROM (SELECT ARRAY[${masked.join(', ')}]::text[] AS masked
               FROM ${qualified(table)} TABLESAMPLE SYSTEM ($1) REPEATABLE (0) LIMIT ${2 * SAMPLE_ROWS}) sample
         LIMIT ${MAX_DISTINCT_ROWS}`,
        [percent],
      );
    });
    return { rows: rows.map((row) => row.masked) };
  } catch (error) {
    if (![QUERY_CANCELED, INSUFFICIENT_PRIVILEGE].includes(errorCode(error) ?? '')) throw error;
    return { obstacle: describeError(error) };
  }
}
