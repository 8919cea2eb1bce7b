import type { Database } from '@trueup/postgres';
import { sleep } from '@trueup/retry';
import type { GenerateOptions } from './generate-options';
import { MOST_CHANGES_PER_EVENT } from './model/business-event';
import { Random } from './model/random';
import { commitOnce } from './sql/commit-once';
import { writeBatch } from './write-batch';

const TRANSACTIONS_PER_SECOND = 10;
const USUAL_CHANGES_PER_EVENT = 2;
const MOST_EVENTS_PER_TRANSACTION = 500;
/** Lost time beyond this is not made up, so that an outage does not end in a flood. */
const LONGEST_CATCH_UP_MS = 1_000;

/**
 * Yields the number of row changes in each committed transaction. The clock only paces them: what
 * is written, and how much, follows from the options, so a slow source cannot change the business.
 */
export async function* liveTraffic(
  source: Database,
  { ratePerSecond, durationSeconds = Infinity, seed, signal }: GenerateOptions,
): AsyncGenerator<number> {
  const eventsAtThisRate = ratePerSecond / TRANSACTIONS_PER_SECOND / USUAL_CHANGES_PER_EVENT;
  let changesLeft = Math.round(ratePerSecond * durationSeconds);
  let dueMs = performance.now();

  for (let batch = 0; changesLeft > 0 && !signal?.aborted; batch++) {
    const eventsThatFit = changesLeft / MOST_CHANGES_PER_EVENT;
    const most = Math.min(eventsAtThisRate, eventsThatFit, MOST_EVENTS_PER_TRANSACTION);
    const events = Math.max(1, Math.floor(most));
    const changes = await commitOnce(source, signal, (tx) =>
      // A stream for each batch, so that a retry draws the same events again.
      writeBatch(tx, new Random(seed, `live ${batch}`), {
        eventTimesMs: new Array<number>(events).fill(Date.now()),
        earliestMs: -Infinity,
      }),
    );
    if (changes > 0) yield changes;

    dueMs += (Math.min(changes, changesLeft) / ratePerSecond) * 1_000;
    dueMs = Math.max(dueMs, performance.now() - LONGEST_CATCH_UP_MS);
    changesLeft -= changes;
    const waitMs = dueMs - performance.now();
    if (waitMs > 0) await sleep(waitMs, signal);
  }
}
