import type { Config } from '@trueup/config';
import type { SourceMapping } from '@trueup/mapping';
import { minorUnits } from '@trueup/money';
import { type Database, DayScope, inSnapshot, queryOne, queryRows } from '@trueup/postgres';
import type { PostingTotal, TableSummary } from '../interface/rows';
import { requireUniqueKey } from './repeated-key';
import { rereadRows } from './reread-rows';
import { sourcePostings } from './source-postings';
import { SourceTable } from './source-table';

/** Enough rows to find each outcome among, beyond those that are shown. */
const SCANNED_ROWS = 500;

export async function summarizeTable(
  source: Database,
  config: Config,
  mapping: SourceMapping,
  sampleRows: number,
): Promise<TableSummary> {
  const table = await SourceTable.describe(source, mapping);
  const scope = new DayScope(null, config.timezone);
  const { groups, all, keys } = await inSnapshot(source, async (tx) => {
    await tx.query(`SET LOCAL statement_timeout = ${config.reconcile.statement_timeout}`);
    const read = [mapping.name, ...(mapping.meaning.parents ?? []).map((one) => one.table)];
    for (const one of config.tables) if (read.includes(one.name)) await requireUniqueKey(tx, one);
    return {
      groups: await queryRows<PostingTotal & { isUsable: boolean; example: string | null }>(
        tx,
        `SELECT coalesce(transaction_type IS NOT NULL AND customer_id IS NOT NULL AND currency = ANY ($1)
                         AND amount IS NOT NULL AND occurred_at IS NOT NULL
                         AND (transaction_type <> 'PAYMENT' OR amount <= 0), false) AS "isUsable",
                transaction_type AS type, currency, count(*) AS rows, sum(amount) AS amount, min(source_key) AS example,
                ${scope.dayOf('min(occurred_at)')} AS "firstDay", ${scope.dayOf('max(occurred_at)')} AS "lastDay"
         FROM ${sourcePostings([table], scope)} postings GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`,
        [[...minorUnits().keys()]],
      ),
      all: await queryOne<{ rows: string }>(tx, `SELECT count(*) AS rows FROM ${table.sqlName}`),
      keys: await queryRows<{ key: string | null }>(
        tx,
        `SELECT ${table.key} AS key FROM ${table.from} LIMIT ${SCANNED_ROWS + sampleRows}`,
      ),
    };
  });

  const examples = groups.slice(0, SCANNED_ROWS).map(({ example }) => example);
  const wanted = [...keys.map(({ key }) => key), ...examples].filter((key) => key !== null);
  const { rows } = await rereadRows(source, table, [...new Set(wanted)]);
  return { rowCount: BigInt(all.rows), totals: groups, samples: rows };
}
