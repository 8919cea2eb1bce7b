import { type Config, namesOf } from '@trueup/config';
import { type Queryable, queryOne, queryRows } from '@trueup/postgres';
import { readOffsets } from '@trueup/store';

/** Every pipeline has this follower, so it is behind even before it has stored a position. */
export const AGGREGATOR = 'aggregator';

export interface FollowerLag {
  name: string;
  position: string;
  batches: number;
  entries: number;
  /** The age of the oldest entry that it has yet to read. */
  seconds: number;
  /** Only commands have moved it, such as a nightly `trueup archive`, so it is often behind. */
  isOccasional: boolean;
}

/** What the ledger alone can tell of a pipeline's health. Null is for what has never happened. */
export interface Vitals {
  /** Since a change or a heartbeat last reached the ledger. */
  silenceSeconds: number | null;
  heartbeatAgeSeconds: number | null;
  /** Since the last reconciliation, in a pipeline that has had them on a schedule. */
  uncheckedSeconds: number | null;
  followers: FollowerLag[];
  /** The source is empty for messages that named none. */
  openLetters: { source: string; count: number }[];
}

export async function readVitals(ledger: Queryable, config: Config): Promise<Vitals> {
  const offsets = await readOffsets(ledger);
  const { heartbeatTopic } = namesOf(config.name);
  const leastIdle = (some: typeof offsets) =>
    some.length > 0 ? Math.min(...some.map(({ idleSeconds }) => idleSeconds)) : null;
  return {
    silenceSeconds: leastIdle(offsets),
    heartbeatAgeSeconds: leastIdle(offsets.filter(({ topic }) => topic === heartbeatTopic)),
    uncheckedSeconds: await readUncheckedSeconds(ledger),
    followers: await readFollowerLags(ledger),
    openLetters: await queryRows(
      ledger,
      `SELECT coalesce(source_table, '') AS source, count(*)::integer AS count
       FROM dead_letters WHERE resolved_at IS NULL GROUP BY source_table`,
    ),
  };
}

async function readUncheckedSeconds(ledger: Queryable): Promise<number | null> {
  const { seconds } = await queryOne<{ seconds: number | null }>(
    ledger,
    `SELECT (SELECT extract(epoch FROM now() - finished_at)::float8 FROM reconciliation_runs
             WHERE EXISTS (SELECT FROM reconciliation_runs WHERE requested_by = 'schedule')
             ORDER BY id DESC LIMIT 1) AS seconds`,
  );
  return seconds;
}

export function readFollowerLags(ledger: Queryable): Promise<FollowerLag[]> {
  return queryRows(
    ledger,
    `SELECT name, follower.position, unread.batches, unread.entries,
            greatest(extract(epoch FROM now() - oldest.recorded_at), 0)::float8 AS seconds,
            name <> $1 AND name NOT IN (SELECT name FROM services) AS "isOccasional"
     FROM (SELECT name, max(position) AS position
           FROM (SELECT name, position FROM followers UNION ALL SELECT $1, 0) known
           GROUP BY name) follower
     CROSS JOIN LATERAL (SELECT count(*)::float8 AS batches, coalesce(sum(entries), 0)::float8 AS entries
                         FROM history_batches WHERE position > follower.position) unread
     LEFT JOIN history_batches next ON next.position = follower.position + 1
     -- The time lets Postgres look in one month alone.
     LEFT JOIN LATERAL (SELECT recorded_at FROM transaction_history
                        WHERE batch_id = next.batch_id AND occurred_at = next.earliest
                        LIMIT 1) oldest ON true
     ORDER BY name`,
    [AGGREGATOR],
  );
}

export async function recordServices(ledger: Queryable, names: string[]): Promise<void> {
  await ledger.query('INSERT INTO services SELECT unnest($1::text[]) ON CONFLICT DO NOTHING', [
    names,
  ]);
}
