import { errorCode } from '@trueup/errors';
import { type Connection, type Database, inTransaction, queryOne } from '@trueup/postgres';
import { retry } from '@trueup/retry';
import { isTransient } from './is-transient';

const XID_IN_THE_FUTURE = '22023';

class CommitInFlight extends Error {}

/**
 * Commits `work` once, waiting out outages. When the answer to COMMIT is lost it asks the server
 * what happened, since doing the work again could write it twice.
 */
export function commitOnce<T>(
  source: Database,
  signal: AbortSignal | undefined,
  work: (tx: Connection) => Promise<T>,
): Promise<T> {
  let unanswered: { xid: string; result: T } | undefined;

  async function attempt(): Promise<T> {
    if (unanswered && (await didCommit(source, unanswered.xid))) return unanswered.result;
    unanswered = undefined;
    return inTransaction(source, async (tx) => {
      // The timeout turns a long wait for a lock into retries, between which an abort is noticed.
      const { xid } = await queryOne<{ xid: string }>(
        tx,
        `SELECT pg_current_xact_id() AS xid, set_config('lock_timeout', '2s', true)`,
      );
      const result = await work(tx);
      unanswered = { xid, result };
      return result;
    });
  }

  return retry(attempt, {
    signal,
    when: (error) => error instanceof CommitInFlight || isTransient(error),
  });
}

async function didCommit(source: Database, xid: string): Promise<boolean> {
  try {
    const { status } = await queryOne<{ status: string | null }>(
      source,
      'SELECT pg_xact_status($1::xid8) AS status',
      [xid],
    );
    if (status === 'in progress') throw new CommitInFlight();
    return status === 'committed';
  } catch (error) {
    // A server that crashed before the transaction reached its disk has never heard of it.
    if (errorCode(error) === XID_IN_THE_FUTURE) return false;
    throw error;
  }
}
