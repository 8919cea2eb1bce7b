import { AMENDMENTS, ENRICHER } from '@trueup/enrichment';
import {
  commitOrder,
  entriesBetween,
  followStep,
  readFollower,
  type Span,
} from '@trueup/followers';
import { type Database, type Queryable, queryOne, queryPages, queryRows } from '@trueup/postgres';
import { type EnrichedEntry, ENTRY_COLUMNS } from './billing-event';
import type { OutputTopics } from './output-topics';

export const PUBLISHER = 'publisher';

/** Also about the most that a crash makes a reader see twice. */
const ENTRIES_PER_STEP = 10_000;
const AMENDMENTS_PER_STEP = 2_000;

/**
 * Sends the next entries, and counts them. Every sender starts from a committed position and goes
 * in one order, so even one that has lost its lock can only repeat what a reader has had.
 */
export async function publishEntries(ledger: Database, topics: OutputTopics): Promise<number> {
  const follower = { name: PUBLISHER, stepSize: ENTRIES_PER_STEP, behind: ENRICHER };
  const { size } = await followStep(ledger, follower, async (tx, step) => {
    const sql = `SELECT ${ENTRY_COLUMNS}
                 FROM ${entriesBetween(step.after, step.through, 'enriched_entries')} entry
                 ORDER BY ${commitOrder(step)}, entry_id`;
    // Fetching each page also shows a standby that we have not frozen.
    for await (const page of queryPages<EnrichedEntry>(tx, sql)) await topics.sendEntries(page);
  });
  return size;
}

/** Sends later versions of entries that have gone out, and counts the amendments dealt with. */
export async function publishAmendments(ledger: Database, topics: OutputTopics): Promise<number> {
  const follower = { name: PUBLISHER, feed: AMENDMENTS, stepSize: AMENDMENTS_PER_STEP };
  const { size } = await followStep(ledger, follower, async (tx, step) => {
    const { position } = await readFollower(tx, PUBLISHER);
    const { ids, batches, earliest, latest } = await locateAmended(tx, step);
    // One that is still ahead of us goes out in its turn, as it is by then.
    const entries = await queryRows<EnrichedEntry>(
      tx,
      `SELECT ${ENTRY_COLUMNS} FROM enriched_entries
       WHERE entry_id = ANY ($1) AND batch_id = ANY ($2) AND occurred_at BETWEEN $3 AND $4
         AND batch_id NOT IN (SELECT batch_id FROM history_batches WHERE position > $5)
       ORDER BY entry_id`,
      [ids, batches, earliest, latest, position],
    );
    await topics.sendEntries(entries);
  });
  return size;
}

/** History has no index on `entry_id`, so their batches and times say where to look. */
function locateAmended(db: Queryable, { after, through }: Span) {
  type Found = Record<'ids' | 'batches', string[]> & Record<'earliest' | 'latest', string | null>;
  return queryOne<Found>(
    db,
    `SELECT coalesce(array_agg(entry_id), '{}') AS ids, coalesce(array_agg(DISTINCT batch_id), '{}') AS batches,
            min(occurred_at) AS earliest, max(occurred_at) AS latest
     FROM entry_context WHERE amendment > $1 AND amendment <= $2`,
    [after, through],
  );
}
