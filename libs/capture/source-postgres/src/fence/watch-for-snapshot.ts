import { namesOf } from '@trueup/config';
import { errorCode } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { queryOne } from '@trueup/postgres';
import { qualified } from '../describe-table';

/** Someone else's connector has no signal table of ours, and a reader may have no right to it. */
const UNREADABLE = ['42P01', '42501'];

/**
 * An incremental snapshot runs beside the stream, so the fence does not wait for it. Debezium marks
 * each chunk in the signal table. The returned function tells whether it has done so since now.
 */
export async function watchForSnapshot({
  source,
  config,
}: Context): Promise<() => Promise<boolean>> {
  const sql = `SELECT count(*) FROM ${qualified(namesOf(config.name).signalTable)}`;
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
