import { type Connection, type Database, queryOne } from '@trueup/postgres';
import type { GenerateOptions } from './generate-options';
import { DAY_MS } from './model/business-event';
import { ChangeSet } from './model/change-set';
import { historyTimes } from './model/history-times';
import { openAccount } from './model/open-account';
import { Random } from './model/random';
import { TABLES } from './model/rows';
import { commitOnce } from './sql/commit-once';
import { writeChanges } from './sql/write-changes';
import { writeBatch } from './write-batch';

const EVENTS_PER_DAY = 150;
/** Enough that the first day's renewals come to about one a month for each. */
const FOUNDING_CUSTOMERS = 1_000;

const HAS_ROWS = TABLES.map((table) => `EXISTS (SELECT FROM billing.${table})`).join(' OR ');

/** Writes the whole history or none of it, and only into empty tables. Returns the row changes. */
export function backfill(source: Database, options: GenerateOptions): Promise<number> {
  return commitOnce(source, options.signal, async (tx) => {
    // Taken even with no days to fill, so that live traffic waits for another generator's history.
    await tx.query(`SELECT pg_advisory_xact_lock(hashtext('trueup billing backfill'))`);
    const { hasRows } = await queryOne<{ hasRows: boolean }>(tx, `SELECT ${HAS_ROWS} AS "hasRows"`);
    return hasRows || options.backfillDays === 0 ? 0 : writeHistory(tx, options);
  });
}

async function writeHistory(tx: Connection, options: GenerateOptions): Promise<number> {
  const { seed, backfillDays, signal } = options;
  const toMs = Date.now();
  const fromMs = toMs - backfillDays * DAY_MS;
  const random = new Random(seed, 'history');

  const books = new ChangeSet();
  for (let opened = 0; opened < FOUNDING_CUSTOMERS; opened++) {
    openAccount({ random, books, nowMs: fromMs - random.between(1, 365) * DAY_MS });
  }
  await writeChanges(tx, books.changes);
  let changes = books.changes.length;

  // Times have their own stream, since how it is used depends on the calendar.
  const clock = new Random(seed, 'history times');
  let eventTimesMs: number[] = [];
  for (const timeMs of historyTimes(clock, { fromMs, toMs }, backfillDays * EVENTS_PER_DAY)) {
    if (eventTimesMs.push(timeMs) < EVENTS_PER_DAY) continue;
    signal?.throwIfAborted();
    changes += await writeBatch(tx, random, { eventTimesMs, earliestMs: fromMs });
    eventTimesMs = [];
  }
  return changes;
}
