import { describeError, errorCode, UserError } from '@trueup/errors';
import { type Database, inSnapshot, QUERY_CANCELED, queryOne } from '@trueup/postgres';
import { ancestry } from './catalog/ancestry';
import type { Table } from './catalog/catalog';
import { isMoney, isPlainlyMoney } from './catalog/column-roles';
import { readCatalog } from './catalog/read-catalog';
import { readShapes } from './catalog/read-shapes';
import type { Survey } from './draft/draft-mapping';
import { findAmount } from './draft/guess-amount';
import { roleOf } from './draft/table-role';

const MAX_CANDIDATES = 500;
const SAMPLE_TIMEOUT = '20s';
const INSUFFICIENT_PRIVILEGE = '42501';

export interface SurveyOptions {
  /** Schemas, and tables as schema.table. Empty for the whole database. */
  only: string[];
  onProgress: (step: string) => void;
  onWarning: (text: string) => void;
}

/** Finds the tables that may hold money, and samples them and their parents. It only reads. */
export async function surveySource(source: Database, options: SurveyOptions): Promise<Survey> {
  const { only } = options;
  const tables = await readCatalog(source);
  const unknown = only.find(
    (one) => !tables.some(({ schema, name }) => [schema, name].includes(one)),
  );
  if (unknown !== undefined) {
    throw new UserError(
      `The source has no table or schema ${unknown}.`,
      'Give a schema, or schema.table, in its exact letter case. Views and partitions cannot be mapped.',
    );
  }
  const isInScope = ({ schema }: Table) => only.length === 0 || only.includes(schema);
  const candidates = tables
    .map((table) => ({ table, isNamed: only.includes(table.name) }))
    .filter(({ table, isNamed }) => isNamed || (isInScope(table) && mayHoldMoney(table)));
  const likely = candidates.filter(({ table, isNamed }) => isNamed || roleOf(table).is !== 'other');
  if (likely.length > MAX_CANDIDATES) {
    throw new UserError(
      `${likely.length} tables look as if they hold money, and a mapping takes ${MAX_CANDIDATES}.`,
      'Name the schemas or tables that you want: trueup init billing',
    );
  }

  const sampled = new Set(likely.flatMap(({ table }) => ancestry(table).map((one) => one.table)));
  for (const table of sampled) if (!table.obstacle) await sample(source, table, options);
  return {
    ...(await queryOne<{ database: string }>(source, 'SELECT current_database() AS database')),
    candidates,
  };
}

/** Where the table's name says nothing, a `value` or a `cost` is not enough to ask the user about. */
function mayHoldMoney(table: Table): boolean {
  const { is } = roleOf(table);
  if (is === 'unknown') return table.columns.some(isPlainlyMoney);
  return is === 'document' || table.columns.some(isMoney) || findAmount(table) !== undefined;
}

async function sample(source: Database, table: Table, { onProgress, onWarning }: SurveyOptions) {
  onProgress(`Sampling ${table.name}`);
  try {
    table.shapes = await inSnapshot(source, async (tx) => {
      await tx.query(`SET LOCAL statement_timeout = '${SAMPLE_TIMEOUT}'`);
      return readShapes(tx, table);
    });
  } catch (error) {
    // A lock or a row policy on one table should not cost the user the rest of the draft.
    if (![QUERY_CANCELED, INSUFFICIENT_PRIVILEGE].includes(errorCode(error) ?? '')) throw error;
    onWarning(`Going by the catalog alone for ${table.name}: ${describeError(error)}`);
  }
}
