import type { Context } from '@trueup/host';
import type { Connection, DayScope } from '@trueup/postgres';
import { rowDigests } from '@trueup/row-digests';
import type { Snapshot } from '@trueup/source-postgres';
import { followsLast, saveCheckpoint, takeCheckpoint } from './balance-checkpoint';
import { balanceDrift } from './balance-drift';
import { addUpFigures, fileFigures, realtimeFigures } from './daily-figures';
import { differingRows, type RowDifference } from './differing-rows';
import { heldInFiles } from './file-fed';
import { FindingsCollector } from './findings-collector';
import type { Evidence } from './judge';
import type { LedgerAtCut } from './ledger-at-cut';
import { balanceFindings, windowFindings } from './projection-findings';
import { rowFindings } from './row-findings';

const FINDINGS_PER_PAGE = 2_000;

export interface Sides {
  ledger: LedgerAtCut;
  /** Absent where files feed every source. */
  source: Snapshot | undefined;
  scope: DayScope;
}

/** `areProjectionsRight` says that a moment ago, balances and windows followed from history. */
export async function gatherEvidence(
  context: Context,
  sides: Sides,
  areProjectionsRight: boolean,
): Promise<{ evidence: Evidence; findings: FindingsCollector }> {
  const { ledger, source, scope } = sides;
  const findings = new FindingsCollector();
  const readLedger = async () => {
    if (!areProjectionsRight) await findings.addAll(windowFindings(ledger, scope));
    // A run over all days always sums the balances, so it can do that while the source is busy.
    if (!areProjectionsRight && !scope.range) await checkBalances(context, sides, findings);
    await findings.addAll(heldInFiles(ledger.tx, context.config, scope));
    return {
      realtime: await realtimeFigures(ledger, scope),
      ofFiles: await fileFigures(ledger, scope),
    };
  };
  const [ofTables, { realtime, ofFiles }] = await Promise.all([
    source?.dailyFigures() ?? [],
    readLedger(),
  ]);
  if (source) {
    const ours = rowDigests(ledger.tx, ledger.postings(scope), scope);
    await findings.addAll(inPages(ledger.tx, differingRows(ours, source.digests)));
  }
  if (!areProjectionsRight && scope.range) await checkBalances(context, sides, findings);

  const balances = findings.count > 0 ? await balanceDrift(ledger, findings) : [];
  const batch = addUpFigures([...ofTables, ...ofFiles]);
  return { evidence: { batch, realtime, balances, findingCount: findings.count }, findings };
}

async function* inPages(tx: Connection, differences: AsyncGenerator<RowDifference>) {
  let page: RowDifference[] = [];
  for await (const difference of differences) {
    if (page.push(difference) < FINDINGS_PER_PAGE) continue;
    yield await rowFindings(tx, page);
    page = [];
  }
  if (page.length > 0) yield await rowFindings(tx, page);
}

/** A run over some days sums all of history only if it has a reason to doubt the balances. */
async function checkBalances(
  context: Context,
  { ledger, scope }: Sides,
  findings: FindingsCollector,
) {
  const checkpoint = await takeCheckpoint(ledger);
  const mayTrust = scope.range !== null && findings.count === findings.heldCount;
  if (!mayTrust || !(await followsLast(ledger, checkpoint)))
    await findings.addAll(balanceFindings(ledger));
  const areRight = !findings.alteredProjections.has('customer_balances');
  await saveCheckpoint(context.ledger, areRight ? checkpoint : null);
}
