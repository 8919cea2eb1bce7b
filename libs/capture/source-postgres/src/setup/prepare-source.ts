import type { TableMapping } from '@trueup/mapping';
import { type Database, inTransaction } from '@trueup/postgres';
import { qualified } from '../catalog/describe-table';
import type { CheckedTable } from '../interface/server';
import type { SourceServer } from './check-server';
import { planSource } from './plan-source';

/** Creates whatever is missing of the helper tables and the publication, having first said what. */
export function prepareSource(
  source: Database,
  pipeline: string,
  tables: CheckedTable[],
  server: SourceServer,
  report: (step: string) => void,
): Promise<TableMapping[]> {
  return inTransaction(source, async (tx) => {
    // Two pipelines that are set up at once would both create the schema.
    await tx.query("SELECT pg_advisory_xact_lock(hashtext('trueup connector apply'))");
    const plan = await planSource(tx, pipeline, tables, server);
    for (const { what } of plan.changes) report(`In the source, about to ${what}`);
    for (const { sql } of plan.changes) await tx.query(sql);
    return tables
      .map(({ mapping }) => mapping)
      .filter(({ table }) => plan.unpublished.includes(qualified(table)));
  });
}
