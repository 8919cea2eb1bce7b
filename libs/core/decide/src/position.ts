import { type Imported, isLaterImport } from './imported';
import { type SnapshotPosition, wasVisible } from './visibility';

/** A change from the replication stream. */
export interface Streamed {
  kind: 'streamed';
  lsn: bigint;
  /** Where the commit before this change's transaction ended. */
  previousCommit: bigint | null;
}

/** A row from a snapshot that ran before streaming began. All its rows share one LSN. */
export interface Snapshotted {
  kind: 'snapshotted';
  lsn: bigint;
}

/** A row from an incremental or blocking snapshot, placed by where the stream then stood. */
export interface Interleaved {
  kind: 'interleaved';
  lsn: bigint;
  previousCommit: bigint;
}

/** A row that we read from the source ourselves. */
export interface Reread extends SnapshotPosition {
  kind: 'reread';
}

type InSource = Streamed | Snapshotted | Interleaved | Reread;

export type Position = InSource | Imported;

/** The latest position of each kind that a row was written from. Deleted rows keep theirs. */
export type Marks = { [Kind in Position['kind']]?: Extract<Position, { kind: Kind }> };

/** A position, with the source transaction that a streamed change belongs to. */
export interface Version {
  position: Position;
  xid: bigint | null;
}

/**
 * The ordering rule: whether `incoming` may replace what was written at `written`.
 * LSNs rise within one row only, and a snapshot's LSN says nothing of transactions in flight.
 */
export function supersedes(incoming: Version, written: Version): boolean {
  const [next, mark] = [incoming.position, written.position];
  // A file only fills in for the source database, whose word stands whenever it comes.
  if (next.kind === 'imported') return mark.kind === 'imported' && isLaterImport(next, mark);
  if (mark.kind === 'imported') return true;
  switch (next.kind) {
    case 'streamed':
      if (mark.kind === 'snapshotted') return true;
      if (mark.kind === 'streamed') return next.lsn > mark.lsn;
      if (mark.kind === 'reread') return !wasVisible(next.lsn, incoming.xid, mark);
      return next.previousCommit === null || next.previousCommit >= mark.previousCommit;
    case 'snapshotted':
      return next.lsn > reach(mark);
    case 'interleaved':
      // The first transaction after a snapshot names no commit before it, so only LSNs can tell.
      if (!('previousCommit' in mark) || mark.previousCommit === null) {
        return reach(next) > mark.lsn;
      }
      // An equal position is a repeat, and the stream may have changed the row since.
      return next.previousCommit === mark.previousCommit
        ? next.lsn > mark.lsn
        : next.previousCommit > mark.previousCommit;
    case 'reread':
      return mark.kind === 'streamed'
        ? wasVisible(mark.lsn, written.xid, next)
        : next.lsn >= reach(mark);
  }
}

/** How far into the WAL a position is known to be. */
export function reach(position: InSource): bigint {
  const isBehindCommit = position.kind === 'interleaved' && position.previousCommit > position.lsn;
  return isBehindCommit ? position.previousCommit : position.lsn;
}
