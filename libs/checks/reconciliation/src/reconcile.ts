import { describeError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { ifFree, inTransaction, whileHolding } from '@trueup/postgres';
import { adoptMapping } from '@trueup/store';
import { type Check, checkBooks, type CheckRequest, inconclusive } from './check-books';
import { updateIncidents } from './incident';
import { type Repair, repair } from './repair';
import type { Run } from './report';
import { ledgerTime, saveRun } from './runs';
import { waitAtFence } from './wait-at-fence';

export interface ReconcileRequest extends CheckRequest {
  requestedBy: string;
  /** Repairs only if there are at most `maxFindings`, and with `skipsHeld` not for held rows alone. */
  repair?: { isDryRun: boolean; maxFindings: number; skipsHeld?: boolean };
}

export interface Reconciliation extends Run {
  repair?: Repair;
}

/** Checks, stores the run, and raises or resolves the alert. It waits for any other run to end. */
export async function reconcile(
  context: Context,
  request: ReconcileRequest,
): Promise<Reconciliation> {
  const { ledger, config } = context;
  await adoptMapping(ledger, config);
  const alone = () => reconcileAlone(context, request);
  const done = await ifFree(ledger, 'reconciliation', alone);
  if (done) return done.result;

  // The other run may be waiting for a stalled pipeline, with a longer timeout than this one has.
  const startedAt = await ledgerTime(ledger);
  try {
    await waitAtFence(context, { ...request, untilMs: Date.now() + request.catchUpMs });
  } catch (error) {
    request.signal?.throwIfAborted();
    const check = inconclusive(request.range, describeError(error));
    return store(context, request, { ...check, startedAt }, true);
  }
  request.onWaiting?.('another reconciliation is running');
  return whileHolding(ledger, 'reconciliation', alone);
}

/** For a caller that holds the reconciliation lock. After a repair, it gives the re-check. */
export async function reconcileAlone(
  context: Context,
  request: ReconcileRequest,
): Promise<Reconciliation> {
  const { isDryRun = false, maxFindings = 0, skipsHeld = false } = request.repair ?? {};
  const check = await timedCheck(context, request);
  const { count, heldCount } = check.findings;
  const isRepairable = count > (skipsHeld ? heldCount : 0) && count <= maxFindings;

  // What is about to be fixed raises no alert, unless the fixing fails.
  const run = await store(context, request, check, isDryRun || !isRepairable);
  if (!isRepairable) return run;
  const repaired = await repair(context, run, check.findings, isDryRun).catch(
    async (error: unknown) => {
      await inTransaction(context.ledger, (tx) => updateIncidents(tx, context, run));
      throw error;
    },
  );
  if (isDryRun) return { ...run, repair: repaired };

  const recheck = await store(context, request, await timedCheck(context, request), true);
  return { ...recheck, repair: repaired };
}

type TimedCheck = Check & { startedAt: string };

async function timedCheck(context: Context, request: CheckRequest): Promise<TimedCheck> {
  const startedAt = await ledgerTime(context.ledger);
  return { ...(await checkBooks(context, request)), startedAt };
}

function store(
  context: Context,
  { requestedBy }: ReconcileRequest,
  { report, startedAt }: TimedCheck,
  pages: boolean,
): Promise<Run> {
  return inTransaction(context.ledger, async (tx) => {
    const run = await saveRun(tx, report, requestedBy, startedAt);
    if (pages) await updateIncidents(tx, context, run);
    return run;
  });
}
