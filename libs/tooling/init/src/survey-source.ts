import { UserError } from '@trueup/errors';
import type { Source } from '@trueup/source-postgres';
import { ancestry } from './catalog/ancestry';
import type { Table } from './catalog/catalog';
import { isMoney, isPlainlyMoney } from './catalog/column-roles';
import { readCatalog } from './catalog/read-catalog';
import { readShapes } from './catalog/read-shapes';
import type { Survey } from './draft/draft-mapping';
import { findAmount } from './draft/guess-amount';
import { roleOf } from './draft/table-role';

const MAX_CANDIDATES = 500;

export interface SurveyOptions {
  /** Schemas, and tables as schema.table. Empty for the whole database. */
  only: string[];
  onProgress: (step: string) => void;
  onWarning: (text: string) => void;
}

/** Finds the tables that may hold money, and samples them and their parents. It only reads. */
export async function surveySource(source: Source, options: SurveyOptions): Promise<Survey> {
  const { only, onProgress, onWarning } = options;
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
  for (const table of sampled) {
    if (table.obstacle) continue;
    onProgress(`Sampling ${table.name}`);
    table.shapes = await readShapes(source, table, onWarning);
  }
  return { database: await source.catalog.databaseName(), candidates };
}

/** Where the table's name says nothing, a `value` or a `cost` is not enough to ask the user about. */
function mayHoldMoney(table: Table): boolean {
  const { is } = roleOf(table);
  if (is === 'unknown') return table.columns.some(isPlainlyMoney);
  return is === 'document' || table.columns.some(isMoney) || findAmount(table) !== undefined;
}
