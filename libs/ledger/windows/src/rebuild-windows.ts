import { asFollower, entriesThrough, moveFollower } from '@trueup/followers';
import type { Database } from '@trueup/postgres';
import { pendingRevaluations, REVALUATIONS } from '@trueup/rates';
import { readPipeline, revalueEverything, saveTimezone } from '@trueup/store';
import { addToWindows } from './add-to-windows';
import { rebuildSpend } from './customer-spend';
import { WINDOWS_FOLLOWER } from './update-windows';
import {
  ALL_FIGURES,
  eachFigure,
  finiteOrZero,
  windowDifferences,
  windowTotals,
} from './window-sql';

/**
 * Makes the windows what history says, in one transaction, so that readers see the old or the new.
 * Only the aggregator waits. Returns how many windows changed.
 */
export async function rebuildWindows(ledger: Database, timezone?: string): Promise<number> {
  const changed = await asFollower(ledger, WINDOWS_FOLLOWER, async (tx, { head }) => {
    if (timezone && timezone !== (await readPipeline(tx)).timezone) {
      await saveTimezone(tx, timezone);
      // Entries move to other business days, and so to other rates.
      await revalueEverything(tx);
    }
    const revaluations = await pendingRevaluations(tx, WINDOWS_FOLLOWER);
    const stray = await tx.query(
      `DELETE FROM revenue_windows held WHERE NOT EXISTS (
         SELECT FROM ${windowTotals(entriesThrough(head))} due
         WHERE (due.window_size, due.window_start, due.currency) = (held.window_size, held.window_start, held.currency))`,
    );
    // A figure that is not a number cannot be corrected by adding to it.
    await tx.query(
      `DELETE FROM revenue_windows WHERE ${eachFigure((name) => `${name} <> ${finiteOrZero(name)}`, ' OR ', ALL_FIGURES)}`,
    );
    const valued = entriesThrough(head, 'valued_entries');
    const corrected = await addToWindows(
      tx,
      `(SELECT window_size, window_start, currency, ${eachFigure((name) => `-${name} AS ${name}`, ', ', ALL_FIGURES)}
        FROM ${windowDifferences(valued, 'revenue_windows', ALL_FIGURES)} difference)`,
    );
    await moveFollower(tx, WINDOWS_FOLLOWER, head);
    await moveFollower(tx, WINDOWS_FOLLOWER, revaluations.through, REVALUATIONS);
    return (stray.rowCount ?? 0) + corrected;
  });
  await rebuildSpend(ledger);
  return changed;
}
