import type { Context } from '@trueup/host';
import { rebuildBalances } from '@trueup/recovery';
import { operatorOrigin, reread } from '@trueup/reprocessing';
import { sourceOf } from '@trueup/source-postgres';
import { audit } from '@trueup/store';
import { rebuildWindows } from '@trueup/windows';
import { addWriteCounts, emptyWriteCounts } from '@trueup/write-path';
import type { FindingsCollector } from './compare/findings-collector';
import type { Run } from './report';

const PAGE_ROWS = 5_000;

export interface Repair {
  dry_run: boolean;
  /** The run whose findings were repaired. */
  run: string;
  rows_reread: number;
  entries: number;
  projections_rebuilt: string[];
}

/** Rereads each differing row through the write path, and fixes projections from history. */
export async function repair(
  context: Context,
  run: Run,
  findings: FindingsCollector,
  isDryRun: boolean,
): Promise<Repair> {
  const { ledger, config } = context;
  const projections = [...findings.alteredProjections].sort();
  const rows = [...findings.keysByTable.values()].reduce((count, keys) => count + keys.length, 0);
  const details = { run: run.id, from: run.from, to: run.to, rows, projections };
  const auditId = isDryRun
    ? 0n
    : await audit(ledger, { actor: run.requested_by, action: 'repair', details });

  if (!isDryRun && projections.includes('customer_balances')) await rebuildBalances(ledger);
  if (!isDryRun && projections.includes('revenue_windows')) await rebuildWindows(ledger);
  const tally = emptyWriteCounts();
  for (const mapping of config.sources) {
    const keys = findings.keysByTable.get(mapping.name);
    if (!keys) continue;
    const table = await sourceOf(context).rows.table(mapping);
    for (let start = 0; start < keys.length; start += PAGE_ROWS) {
      const page = keys.slice(start, start + PAGE_ROWS);
      addWriteCounts(
        tally,
        await reread(context, table, page, { origin: operatorOrigin('repair', auditId), isDryRun }),
      );
    }
  }
  return {
    dry_run: isDryRun,
    run: run.id,
    rows_reread: rows,
    entries: tally.entries,
    projections_rebuilt: projections,
  };
}
