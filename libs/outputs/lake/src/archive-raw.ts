import { entriesBetween, HISTORY, nextStep, readFollower } from '@trueup/followers';
import { type Queryable, queryOne, withConnection } from '@trueup/postgres';
import type { Lake, OnFile } from './lake';
import { exportRows, parquetFiles } from './parquet-writer';

// A reader of raw/ must never find an entry twice, and all that a folder or S3 can do in one step is
// to replace one file. So small files are never merged. History is cut into segments instead, each
// with a file for every hour in it, and the newest segment's files are replaced as it grows.

/** Bounds what is written again for the sake of one new entry. */
const FULL_SEGMENT_ENTRIES = 200_000;
/** A backlog is written once, so its files can be larger. */
const ENTRIES_PER_STEP = 500_000;

type RawState = Record<'segmentAfter' | 'written' | 'planned' | 'head', bigint>;

async function readRawState({ id, follower, context }: Lake): Promise<RawState> {
  const { position: written, head } = await readFollower(context.ledger, follower);
  const { segmentAfter, planned } = await queryOne<Record<'segmentAfter' | 'planned', string>>(
    context.ledger,
    'SELECT segment_after AS "segmentAfter", planned FROM lakes WHERE id = $1',
    [id],
  );
  return { segmentAfter: BigInt(segmentAfter), written, planned: BigInt(planned), head };
}

/** Brings raw/ up to where history ends now. */
export async function archiveRaw(
  lake: Lake,
  onFile: OnFile,
  onReached?: (position: bigint) => Promise<void>,
): Promise<void> {
  let state = await readRawState(lake);
  await onReached?.(state.written);
  while (state.written < state.head) {
    // A plan that was cut short is carried out as it stands, so that it replaces the same files.
    if (state.planned === state.written) state = await plan(lake, state);
    await lake.mark(state.planned);
    await writeSegment(lake, state, onFile);
    await lake.advance(state.planned);
    state = { ...state, written: state.planned };
    await onReached?.(state.written);
  }
}

async function plan(lake: Lake, state: RawState): Promise<RawState> {
  const { ledger } = lake.context;
  const segmentAfter = (await isSegmentOver(ledger, state)) ? state.written : state.segmentAfter;
  let planned = state.written;
  for (let room = ENTRIES_PER_STEP; room > 0 && planned < state.head;) {
    const step = await nextStep(ledger, HISTORY, { after: planned, through: state.head }, room);
    planned = step.through;
    room -= step.size;
  }
  await lake.record('UPDATE lakes SET segment_after = $1, planned = $2 WHERE id IN (TABLE owned)', [
    segmentAfter,
    planned,
  ]);
  return { ...state, segmentAfter, planned };
}

/** It is full, or the next batch is of a later hour than the one that it began in. */
async function isSegmentOver(db: Queryable, { segmentAfter, written }: RawState): Promise<boolean> {
  const hourAfter = (position: bigint) =>
    `(SELECT date_trunc('hour', recorded_at) FROM ${entriesBetween(position, position + 1n)} entry LIMIT 1)`;
  const { isOver } = await queryOne<{ isOver: boolean | null }>(
    db,
    `SELECT sum(entries) >= ${FULL_SEGMENT_ENTRIES} OR ${hourAfter(written)} > ${hourAfter(segmentAfter)} AS "isOver"
     FROM history_batches WHERE position > $1 AND position <= $2`,
    [segmentAfter, written],
  );
  return isOver === true;
}

/** By the hour of recording, not of occurrence: a backfill of years then makes a few large files. */
function writeSegment(
  lake: Lake,
  { segmentAfter, planned }: RawState,
  onFile: OnFile,
): Promise<void> {
  const sql = `SELECT to_char(recorded_at, '"year="YYYY"/month="MM"/day="DD"/hour="HH24') AS part, *
               FROM ${entriesBetween(segmentAfter, planned)} entry`;
  const name = `entries-${String(segmentAfter + 1n).padStart(12, '0')}.parquet`;
  return lake.inWorkFolder(async (workFolder) => {
    const exported = await withConnection(lake.context.ledger, (db) =>
      exportRows(db, sql, workFolder),
    );
    for await (const { part, rows, localFile } of parquetFiles(exported, workFolder)) {
      await lake.put(`raw/${part}/${name}`, localFile);
      await onFile(rows);
    }
  });
}
