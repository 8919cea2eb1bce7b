import { asFollower, catchUp, entriesBetween, moveFollower } from '@trueup/followers';
import { type Database, queryOne } from '@trueup/postgres';
import { pendingRevaluations, REVALUATIONS } from '@trueup/rates';
import { advanceSettlement } from '@trueup/store';
import { addToWindows } from './add-to-windows';
import { revaluedMonths, revalueWindows } from './revalue-windows';
import { ALL_FIGURES, IS_SETTLED, windowTotals } from './window-sql';

export const WINDOWS_FOLLOWER = 'aggregator';

/** Brings the windows up to date with history and rates, and returns how many entries that took. */
export async function updateWindows(ledger: Database, settleAfterMs: number): Promise<number> {
  // Read first: all that this watermark vouches for is then among the entries followed.
  const { through } = await queryOne<{ through: string | null }>(
    ledger,
    `SELECT CASE WHEN due > coalesce(settled_through, '-infinity') THEN due END AS through
     FROM pipeline, LATERAL (SELECT watermark - $1 * interval '1 ms' AS due) settling`,
    [settleAfterMs],
  );
  const entries = await addNewEntries(ledger);
  if (through !== null) await settle(ledger, through);
  return entries + (await followRates(ledger));
}

function addNewEntries(ledger: Database): Promise<number> {
  return catchUp(ledger, { name: WINDOWS_FOLLOWER }, (tx, { after, through }) =>
    addToWindows(tx, windowTotals(entriesBetween(after, through, 'valued_entries'), ALL_FIGURES)),
  );
}

/** A month at a time, with new entries taken in between, so that no native figure waits for it. */
export async function followRates(ledger: Database): Promise<number> {
  const pending = await pendingRevaluations(ledger, WINDOWS_FOLLOWER);
  if (pending.after === pending.through) return 0;

  let entries = 0;
  // As the follower, so that a window that is just being made at an old rate is among them.
  const months = await asFollower(ledger, WINDOWS_FOLLOWER, (tx) => revaluedMonths(tx, pending));
  for (const month of months) {
    await asFollower(ledger, WINDOWS_FOLLOWER, (tx, at) => revalueWindows(tx, at.position, month));
    entries += await addNewEntries(ledger);
  }
  await asFollower(
    ledger,
    WINDOWS_FOLLOWER,
    async (tx, { position }) => {
      // A second aggregator may have got further meanwhile.
      if (position < pending.through)
        await moveFollower(tx, WINDOWS_FOLLOWER, pending.through, REVALUATIONS);
    },
    REVALUATIONS,
  );
  return entries;
}

function settle(ledger: Database, through: string): Promise<void> {
  return asFollower(ledger, WINDOWS_FOLLOWER, async (tx) => {
    await advanceSettlement(tx, through);
    await tx.query(
      `UPDATE revenue_windows SET status = 'settled' WHERE status = 'open' AND window_start < $1 AND ${IS_SETTLED}`,
      [through],
    );
  });
}
