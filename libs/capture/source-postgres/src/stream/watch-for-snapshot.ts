import { namesOf } from '@trueup/config';
import { errorCode } from '@trueup/errors';
import { type Queryable, queryOne } from '@trueup/postgres';
import { qualified } from '../catalog/describe-table';
import { INSUFFICIENT_PRIVILEGE, UNDEFINED_TABLE } from '../error-codes';

/** Someone else's connector has no signal table of ours, and a reader may have no right to it. */
const UNREADABLE = [UNDEFINED_TABLE, INSUFFICIENT_PRIVILEGE];

/**
 * An incremental snapshot runs beside the stream, so the fence does not wait for it. Debezium marks
 * each chunk in the signal table. The returned function tells whether it has done so since now.
 */
export async function watchForSnapshot(
  source: Queryable,
  pipeline: string,
): Promise<() => Promise<boolean>> {
  const sql = `SELECT count(*) FROM ${qualified(namesOf(pipeline).signalTable)}`;
  const countSignals = () =>
    queryOne<{ count: string }>(source, sql).then(
      ({ count }) => count,
      (error: unknown) => {
        if (!UNREADABLE.includes(errorCode(error) ?? '')) throw error;
      },
    );
  const before = await countSignals();
  return async () => (await countSignals()) !== before;
}
