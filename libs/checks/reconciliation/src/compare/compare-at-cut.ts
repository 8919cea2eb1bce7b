import type { DayRange } from '@trueup/calendar';
import { readHead } from '@trueup/followers';
import type { Context } from '@trueup/host';
import { DayScope, inSnapshot } from '@trueup/postgres';
import { type Snapshot, sourceOf } from '@trueup/source-postgres';
import { loadSources, mappingChanged, outdatedSources } from '@trueup/store';
import type { Report } from '../report';
import { type WaitOptions, waitAtFence } from '../wait-at-fence';
import type { FindingsCollector } from './findings-collector';
import { gatherEvidence } from './gather-evidence';
import { judge } from './judge';
import { LedgerAtCut } from './ledger-at-cut';

export interface Comparison {
  report: Report;
  findings: FindingsCollector;
  /** A snapshot or a repair went on after the cut, so its differences prove nothing. */
  isDisturbed: boolean;
}

/** Compares the source as of one snapshot with the ledger as of the same transactions. */
export async function compareAtCut(
  context: Context,
  range: DayRange | null,
  waiting: WaitOptions,
  previous?: Comparison,
): Promise<Comparison> {
  const { ledger, config } = context;
  const scope = new DayScope(range, config.timezone);
  const outdated = outdatedSources(await loadSources(ledger), config);
  if (outdated.length > 0) throw mappingChanged(outdated.map(({ name }) => name));
  const before = await readHead(ledger);

  const compareWith = async (source?: Snapshot) => {
    // No table is touched before the fence is passed, so the wait holds no lock in the source.
    const startMs = Date.now();
    await waitAtFence(context, waiting);
    const fenceMs = Date.now() - startMs;

    return inSnapshot(ledger, async (ledgerTx) => {
      const statementMs = config.reconcile.statement_timeout;
      await ledgerTx.query(
        `SET LOCAL statement_timeout = ${statementMs}; SET LOCAL work_mem = '32MB'`,
      );
      // A table that someone has locked cannot be read, and that is an answer too.
      await source?.setTimeouts({
        statementMs,
        lockMs: Math.max(1_000, waiting.untilMs - startMs),
      });
      const atCut = await LedgerAtCut.open(ledgerTx, source, before, config);
      const sides = { ledger: atCut, source, scope };
      const areProjectionsRight = previous?.findings.alteredProjections.size === 0;
      const { evidence, findings } = await gatherEvidence(context, sides, areProjectionsRight);
      const { status, totals, breaches } = judge(evidence, config.reconcile);
      const report: Report = {
        status,
        from: range?.from ?? null,
        to: range?.to ?? null,
        totals,
        breaches,
        findings: findings.largest,
        finding_count: findings.count,
        position: String(atCut.head),
        fence_ms: fenceMs + (previous?.report.fence_ms ?? 0),
        compare_ms: Date.now() - startMs - fenceMs + (previous?.report.compare_ms ?? 0),
      };
      const children = config.sources
        .filter(({ meaning }) => meaning.parents)
        .flatMap(({ name }) =>
          (findings.keysByTable.get(name) ?? []).map((key) => ({ table: name, key })),
        );
      const isDisturbed =
        status !== 'match' &&
        ((await atCut.isDisturbed(children)) || (await source?.hasConnectorResent()) === true);
      return { report, findings, isDisturbed };
    });
  };
  // Where files feed every source, only balances and windows can be checked, against history.
  return config.sources.length > 0
    ? sourceOf(context).rows.inSnapshot(range, compareWith)
    : compareWith();
}
