import type { DayRange } from '@trueup/calendar';
import { type Columns, type Queryable, queryRows, unnest } from '@trueup/postgres';

/** What became of one source's events. Each is applied, a duplicate, or held. */
export interface EventCounts {
  /** Empty for messages that named no source. */
  source_table: string;
  applied: number;
  duplicates: number;
  held: number;
  /** Those of the held that could not be decoded. */
  schema_failures: number;
  /** Those of the held that had NULL where the mapping needs a value. */
  nulls: number;
}

const COUNTS = ['applied', 'duplicates', 'held', 'schema_failures', 'nulls'] as const;

const COLUMNS: Columns<EventCounts> = { source_table: ['text', (row) => row.source_table] };
for (const name of COUNTS) COLUMNS[name] = ['bigint', (row) => row[name]];

/** Adds to today's counts, in sorted order so that two writers cannot deadlock. */
export async function countEvents(tx: Queryable, counts: EventCounts[]): Promise<void> {
  if (counts.length === 0) return;
  const { given, names, values } = unnest(COLUMNS, counts);
  await tx.query(
    `INSERT INTO event_counts AS stored (day, ${names})
     SELECT (now() AT TIME ZONE coalesce(timezone, 'UTC'))::date, given.*
     FROM pipeline, ${given} ORDER BY source_table
     ON CONFLICT (day, source_table) DO UPDATE
       SET ${COUNTS.map((name) => `${name} = stored.${name} + excluded.${name}`).join(', ')}`,
    values,
  );
}

/** By the business day on which the events arrived, and by source. */
export function readEventCounts(
  ledger: Queryable,
  { from, to }: DayRange,
): Promise<(EventCounts & { day: string })[]> {
  return queryRows(
    ledger,
    `SELECT day::text, source_table, ${COUNTS.map((name) => `${name}::float8`).join(', ')}
     FROM event_counts WHERE day BETWEEN $1 AND $2 ORDER BY 1, 2`,
    [from, to],
  );
}
