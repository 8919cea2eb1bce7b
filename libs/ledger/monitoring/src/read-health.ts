import { type Config, namesOf } from '@trueup/config';
import { HISTORY } from '@trueup/followers';
import { AGGREGATOR, type FollowerLag, type Health } from '@trueup/host';
import { type Queryable, queryOne, queryRows } from '@trueup/postgres';
import { readOffsets } from '@trueup/store';

export async function readHealth(ledger: Queryable, config: Config): Promise<Health> {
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
     FROM (SELECT name, coalesce(max(position) FILTER (WHERE feed = $2), 0) AS position
           FROM (SELECT name, feed, position FROM followers UNION ALL SELECT $1, $2, 0) known
           WHERE name NOT LIKE '%/%' GROUP BY name) follower
     CROSS JOIN LATERAL (SELECT count(*)::float8 AS batches, coalesce(sum(entries), 0)::float8 AS entries
                         FROM history_batches WHERE position > follower.position) unread
     LEFT JOIN history_batches next ON next.position = follower.position + 1
     -- The time lets Postgres look in one month alone.
     LEFT JOIN LATERAL (SELECT recorded_at FROM transaction_history
                        WHERE batch_id = next.batch_id AND occurred_at = next.earliest
                        LIMIT 1) oldest ON true
     ORDER BY name`,
    [AGGREGATOR, HISTORY.name],
  );
}
