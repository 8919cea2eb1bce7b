import { errorCode } from '@trueup/errors';
import { type Connection, type Database, inTransaction } from '@trueup/postgres';
import { retry } from '@trueup/retry';

const LOCK_SPACE = 0x74727532;

/** Writers of history share their lock, unless one of them must see every row stand still. */
const LOCKS = {
  history: `pg_advisory_xact_lock_shared(${LOCK_SPACE}, 1)`,
  'history alone': `pg_advisory_xact_lock(${LOCK_SPACE}, 1)`,
  // Else a child and its parent, written at once, would each miss the other.
  'parent rows': `pg_advisory_xact_lock(${LOCK_SPACE}, 3)`,
  'commit order': `pg_advisory_xact_lock(${LOCK_SPACE}, 2)`,
};

export type WriteLock = keyof typeof LOCKS | { follower: string };

const LOCK_TIMEOUT = '55P03';
// A deadlock, a row that another writer has just inserted, a month attached a moment too late.
const RACES = ['40P01', '23505', '23514', LOCK_TIMEOUT];
const MAX_ATTEMPTS = 12;

export async function takeLock(tx: Connection, lock: WriteLock): Promise<void> {
  const timeout = "set_config('lock_timeout', '5s', true)";
  await (typeof lock === 'string'
    ? tx.query(`SELECT ${timeout}, ${LOCKS[lock]}`)
    : tx.query(`SELECT ${timeout}, pg_advisory_xact_lock(${LOCK_SPACE}, hashtext($1))`, [
        lock.follower,
      ]));
}

/** A transaction that is run again if it loses a race, so `work` must keep nothing between tries. */
export function inWriteTransaction<T>(
  ledger: Database,
  lock: WriteLock,
  work: (tx: Connection) => Promise<T>,
): Promise<T> {
  return retry(
    () =>
      inTransaction(ledger, async (tx) => {
        await takeLock(tx, lock);
        return work(tx);
      }),
    {
      attempts: MAX_ATTEMPTS,
      when: (error) => RACES.includes(errorCode(error) ?? ''),
      onFailure: async (error) => {
        if (errorCode(error) === LOCK_TIMEOUT) await evictFrozenWriters(ledger);
      },
    },
  );
}

/**
 * A process that froze inside a write would hold its locks for ever. No timeout of the server's
 * ends a session that hangs in the middle of a COPY, so those who wait for it do.
 */
async function evictFrozenWriters(ledger: Database): Promise<void> {
  await ledger.query(
    `SELECT pg_terminate_backend(pid)
     FROM pg_stat_activity
     WHERE datname = current_database() AND usename = current_user
       AND wait_event_type = 'Client' AND state_change < now() - interval '10 seconds'
       AND pid IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND classid = $1)`,
    [LOCK_SPACE],
  );
}
