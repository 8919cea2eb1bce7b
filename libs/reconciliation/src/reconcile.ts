import { inTransaction } from '@trueup/postgres';
import type { Context } from '@trueup/service';
import { adoptMapping, whileHolding } from '@trueup/store';
import { checkBooks, type CheckRequest } from './check-books';
import type { FindingsBook } from './compare/findings-book';
import { updateIncidents } from './incident';
import { type Repair, repair } from './repair';
import type { Run } from './report';
import { ledgerTime, saveRun } from './runs';

export interface ReconcileRequest extends CheckRequest {
  requestedBy: string;
  /** Repairs only if there are at most `maxFindings`. */
  repair?: { isDryRun: boolean; maxFindings: number };
}

export interface Reconciliation extends Run {
  repair?: Repair;
}

/** Checks, stores the run, and pages or resolves. It waits for any other run to end. */
export async function reconcile(
  context: Context,
  request: ReconcileRequest,
): Promise<Reconciliation> {
  await adoptMapping(context.ledger, context.config);
  return whileHolding(context.ledger, 'reconciliation', () => reconcileAlone(context, request));
}

/** For a caller that holds the reconciliation lock. After a repair, it gives the re-check. */
export async function reconcileAlone(
  context: Context,
  request: ReconcileRequest,
): Promise<Reconciliation> {
  const { isDryRun = false, maxFindings = 0 } = request.repair ?? {};
  const isRepairable = ({ count }: FindingsBook) => count > 0 && count <= maxFindings;

  // What is about to be mended pages nobody, unless the mending fails.
  const { run, book } = await checkAndStore(
    context,
    request,
    (found) => isDryRun || !isRepairable(found),
  );
  if (!isRepairable(book)) return run;
  const repaired = await repair(context, run, book, isDryRun).catch(async (error: unknown) => {
    await inTransaction(context.ledger, (tx) => updateIncidents(tx, context, run));
    throw error;
  });
  if (isDryRun) return { ...run, repair: repaired };

  const recheck = await checkAndStore(context, request, () => true);
  return { ...recheck.run, repair: repaired };
}

async function checkAndStore(
  context: Context,
  request: ReconcileRequest,
  pages: (book: FindingsBook) => boolean,
) {
  const startedAt = await ledgerTime(context.ledger);
  const { report, book } = await checkBooks(context, request);
  return inTransaction(context.ledger, async (tx) => {
    const run = await saveRun(tx, report, request.requestedBy, startedAt);
    if (pages(book)) await updateIncidents(tx, context, run);
    return { run, book };
  });
}
