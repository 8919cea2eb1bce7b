import type { Database } from '@trueup/postgres';
import {
  asFollower,
  entriesThrough,
  moveFollower,
  readPipeline,
  saveTimezone,
} from '@trueup/store';
import { addToWindows } from './add-to-windows';
import { WINDOWS_FOLLOWER } from './update-windows';
import { eachFigure, finiteOrZero, windowDifferences, windowTotals } from './window-sql';

/**
 * Makes the windows what history says, in one transaction, so that readers see the old or the new.
 * Only the aggregator waits. Returns how many windows changed.
 */
export function rebuildWindows(ledger: Database, timezone?: string): Promise<number> {
  return asFollower(ledger, WINDOWS_FOLLOWER, async (tx, { head }) => {
    if (timezone && timezone !== (await readPipeline(tx)).timezone)
      await saveTimezone(tx, timezone);
    const entries = entriesThrough(head);
    const stray = await tx.query(
      `DELETE FROM revenue_windows held WHERE NOT EXISTS (
         SELECT FROM ${windowTotals(entries)} due
         WHERE (due.window_size, due.window_start, due.currency) = (held.window_size, held.window_start, held.currency))`,
    );
    // A figure that is not a number cannot be corrected by adding to it.
    await tx.query(
      `DELETE FROM revenue_windows WHERE ${eachFigure((name) => `${name} <> ${finiteOrZero(name)}`, ' OR ')}`,
    );
    const corrected = await addToWindows(
      tx,
      `(SELECT window_size, window_start, currency, ${eachFigure((name) => `-${name} AS ${name}`)}
        FROM ${windowDifferences(entries)} difference)`,
    );
    await moveFollower(tx, WINDOWS_FOLLOWER, head);
    return (stray.rowCount ?? 0) + corrected;
  });
}
