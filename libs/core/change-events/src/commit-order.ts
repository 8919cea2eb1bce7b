import type { Place } from './envelope';

/** The latest commit that a partition has shown. */
export interface LastCommit {
  committedAt: string | null;
  commitLsn: bigint | null;
}

interface CommitOrder extends LastCommit {
  /** The connector took a first snapshot again, so it had lost its place. */
  hasStartedOver: boolean;
  /** The source's positions went backwards, so it is another server, or a restored one. */
  wentBack?: { from: bigint; to: bigint };
}

/** Moves past these events, and tells whether they go on from the commits before them. */
export function checkCommitOrder(last: LastCommit, places: Place[]): CommitOrder {
  let { committedAt, commitLsn } = last;
  let hasStartedOver = false;
  let wentBack: CommitOrder['wentBack'];
  for (const place of places) {
    const { position } = place;
    if (position?.kind === 'snapshotted' && commitLsn !== null && position.lsn > commitLsn)
      hasStartedOver = true;
    if (position?.kind !== 'streamed' || place.committedAt === null) continue;
    const { previousCommit } = position;
    // A replay is behind in both. Later in time yet earlier in the WAL is another WAL.
    if (committedAt === null || place.committedAt > committedAt) {
      committedAt = place.committedAt;
      if (previousCommit !== null && commitLsn !== null && previousCommit < commitLsn)
        wentBack = { from: commitLsn, to: previousCommit };
    }
    if (previousCommit !== null && previousCommit > (commitLsn ?? -1n)) commitLsn = previousCommit;
  }
  return { committedAt, commitLsn, hasStartedOver, wentBack };
}
