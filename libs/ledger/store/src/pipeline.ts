import { type Queryable, queryOne } from '@trueup/postgres';

export interface Pipeline {
  timezone: string | null;
  watermark: string | null;
  sourceSystem: string | null;
  resyncs: number;
}

export function readPipeline(db: Queryable): Promise<Pipeline> {
  return queryOne(
    db,
    'SELECT timezone, watermark, source_system AS "sourceSystem", resyncs FROM pipeline',
  );
}

export async function advanceWatermark(db: Queryable, watermark: string): Promise<void> {
  // A source whose clock runs ahead must not settle windows that are still to come.
  await db.query(
    'UPDATE pipeline SET watermark = least($1, now()) WHERE watermark IS NULL OR watermark < $1',
    [watermark],
  );
}

/** Windows that end by this time are settled. It never moves back. */
export async function advanceSettlement(db: Queryable, through: string): Promise<void> {
  await db.query('UPDATE pipeline SET settled_through = greatest(settled_through, $1)', [through]);
}

export async function saveTimezone(db: Queryable, timezone: string): Promise<void> {
  await db.query('UPDATE pipeline SET timezone = $1', [timezone]);
}

export async function saveSourceSystem(db: Queryable, system: string): Promise<void> {
  await db.query('UPDATE pipeline SET source_system = $1 WHERE source_system IS NULL', [system]);
}

/** Tells the projectors to start again from the stored offsets, on whichever server is the source. */
export async function countResync(db: Queryable): Promise<void> {
  await db.query('UPDATE pipeline SET resyncs = resyncs + 1, source_system = NULL');
}
