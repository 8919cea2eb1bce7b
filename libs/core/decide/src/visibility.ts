/** Where a snapshot of the source stands in the source's history. */
export interface SnapshotPosition {
  /** The end of the WAL, just after the snapshot was taken. */
  lsn: bigint;
  /** What `pg_current_snapshot()` gave: `xmin:xmax:running`, in ids of 64 bits. */
  snapshot: string;
}

/** Transaction ids as the stream carries them, which is in 32 bits. */
interface InvisibleXids {
  running: bigint[];
  /** From xmax to the horizon, both ends included. Two ranges where the ids wrap around. */
  ranges: [bigint, bigint][];
}

const LAST_XID = (1n << 32n) - 1n;

/**
 * How far past xmax an id still counts as later than the snapshot, and not as an old one that has
 * wrapped around. The LSN rules out all that was written after the snapshot, however long after.
 * That leaves the transactions that were open at the time, whose ids are close to xmax.
 *
 * Postgres's own horizon of 2^31 is safe only because it freezes old ids, and we cannot: a table's
 * last TRUNCATE is kept for ever, and would pass for a later one, and block repairs, half the time.
 */
const XID_HORIZON = 1n << 20n;

/** Whether a committed change was visible to a snapshot. With no id, the LSN alone decides. */
export function wasVisible(lsn: bigint, xid: bigint | null, to: SnapshotPosition): boolean {
  if (lsn >= to.lsn) return false;
  if (xid === null) return true;
  const { running, ranges } = invisibleXids(to);
  return !running.includes(xid) && !ranges.some(([first, last]) => xid >= first && xid <= last);
}

/** The transactions that may have written below a snapshot's LSN, and yet are invisible to it. */
export function invisibleXids({ snapshot }: SnapshotPosition): InvisibleXids {
  const [, xmax = '0', running = ''] = snapshot.split(':');
  const first = BigInt(xmax) & LAST_XID;
  const last = (first + XID_HORIZON - 1n) & LAST_XID;
  return {
    running: running.split(',').flatMap((xid) => (xid === '' ? [] : BigInt(xid) & LAST_XID)),
    ranges:
      first < last
        ? [[first, last]]
        : [
            [first, LAST_XID],
            [0n, last],
          ],
  };
}
