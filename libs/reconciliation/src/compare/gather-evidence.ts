import type { Connection } from '@trueup/postgres';
import type { Context } from '@trueup/service';
import { followsLast, saveCheckpoint, takeCheckpoint } from './balance-checkpoint';
import { balanceDrift } from './balance-drift';
import { addUpFigures, batchFigures, fileFigures, realtimeFigures } from './daily-figures';
import { differingRows, type RowDifference } from './differing-rows';
import { heldInFiles } from './file-fed';
import { FindingsBook } from './findings-book';
import type { Evidence } from './judge';
import type { LedgerAtCut } from './ledger-at-cut';
import { balanceFindings, windowFindings } from './projection-findings';
import type { Side } from './row-digest';
import { rowFindings } from './row-findings';
import type { Scope } from './scope';

const FINDINGS_PER_PAGE = 2_000;

export interface Sides {
  ledger: LedgerAtCut;
  /** Absent where files feed every source. */
  source: Side | undefined;
  scope: Scope;
}

/** `areProjectionsRight` says that a moment ago, balances and windows followed from history. */
export async function gatherEvidence(
  context: Context,
  sides: Sides,
  areProjectionsRight: boolean,
): Promise<{ evidence: Evidence; book: FindingsBook }> {
  const { ledger, source, scope } = sides;
  const book = new FindingsBook();
  const readLedger = async () => {
    if (!areProjectionsRight) await book.addAll(windowFindings(ledger, scope));
    // A run over all days always sums the balances, so it can do that while the source is busy.
    if (!areProjectionsRight && !scope.range) await checkBalances(context, sides, book);
    await book.addAll(heldInFiles(ledger.tx, context.config, scope));
    return {
      realtime: await realtimeFigures(ledger, scope),
      ofFiles: await fileFigures(ledger, scope),
    };
  };
  const [ofTables, { realtime, ofFiles }] = await Promise.all([
    source ? batchFigures(source.tx, source.postings, scope) : [],
    readLedger(),
  ]);
  if (source) {
    const ours = { tx: ledger.tx, postings: ledger.postings(scope) };
    await book.addAll(inPages(ledger.tx, differingRows(ours, source, scope)));
  }
  if (!areProjectionsRight && scope.range) await checkBalances(context, sides, book);

  const balances = book.count > 0 ? await balanceDrift(ledger, book) : [];
  const batch = addUpFigures([...ofTables, ...ofFiles]);
  return { evidence: { batch, realtime, balances, findingCount: book.count }, book };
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
async function checkBalances(context: Context, { ledger, scope }: Sides, book: FindingsBook) {
  const checkpoint = await takeCheckpoint(ledger);
  const mayTrust = scope.range !== null && book.count === book.heldCount;
  if (!mayTrust || !(await followsLast(ledger, checkpoint)))
    await book.addAll(balanceFindings(ledger));
  const areRight = !book.alteredProjections.has('customer_balances');
  await saveCheckpoint(context.ledger, areRight ? checkpoint : null);
}
