import { type Database, queryOne } from '@trueup/postgres';
import { asFollower, followHistory } from '@trueup/store';
import { addToWindows } from './add-to-windows';
import { IS_SETTLED, windowTotals } from './window-sql';

export const WINDOWS_FOLLOWER = 'aggregator';

/** Brings the windows up to date with history, and returns how many entries that took. */
export async function updateWindows(ledger: Database, settleAfterMs: number): Promise<number> {
  // Read first: all that this watermark vouches for is then among the entries followed.
  const { through } = await queryOne<{ through: string | null }>(
    ledger,
    `SELECT CASE WHEN due > coalesce(settled_through, '-infinity') THEN due END AS through
     FROM pipeline, LATERAL (SELECT watermark - $1 * interval '1 ms' AS due) settling`,
    [settleAfterMs],
  );
  const entries = await followHistory(ledger, WINDOWS_FOLLOWER, async (tx, added) => {
    await addToWindows(tx, windowTotals(added));
  });
  if (through !== null) await settle(ledger, through);
  return entries;
}

function settle(ledger: Database, through: string): Promise<void> {
  return asFollower(ledger, WINDOWS_FOLLOWER, async (tx) => {
    await tx.query('UPDATE pipeline SET settled_through = greatest(settled_through, $1)', [
      through,
    ]);
    await tx.query(
      `UPDATE revenue_windows SET status = 'settled' WHERE status = 'open' AND window_start < $1 AND ${IS_SETTLED}`,
      [through],
    );
  });
}
