import { sleep } from '@trueup/retry';
import { type Database, queryOne } from './database';
import { withConnection } from './transaction';

const LOCK_SPACE = 0x74727531;
const LOCKS = { migration: 1, reconciliation: 2, 'alert delivery': 3, rebuild: 4, archive: 5 };
const PING_MS = 5_000;
const POLL_MS = 200;

type LockName = keyof typeof LOCKS;

/**
 * Runs long work that only one process may do at a time, or gives undefined if another is at it.
 * The server takes the lock back from a holder that has frozen.
 */
export function ifFree<T>(
  ledger: Database,
  name: LockName,
  work: () => Promise<T>,
): Promise<{ result: T } | undefined> {
  const key = [LOCK_SPACE, LOCKS[name]];
  return withConnection(ledger, async (holder) => {
    const sql = 'SELECT pg_try_advisory_lock($1, $2) AS taken';
    if (!(await queryOne<{ taken: boolean }>(holder, sql, key)).taken) return undefined;

    await holder.query(`SET idle_session_timeout = ${6 * PING_MS}`);
    const ping = setInterval(() => void holder.query('SELECT').catch(() => undefined), PING_MS);
    try {
      const result = await work();
      await holder.query('SELECT pg_advisory_unlock($1, $2)', key);
      await holder.query('RESET idle_session_timeout');
      return { result };
    } finally {
      clearInterval(ping);
    }
  });
}

/** As `ifFree`, but waits for its turn. */
export async function whileHolding<T>(
  ledger: Database,
  name: LockName,
  work: () => Promise<T>,
): Promise<T> {
  for (;;) {
    const done = await ifFree(ledger, name, work);
    if (done) return done.result;
    await sleep(POLL_MS);
  }
}
