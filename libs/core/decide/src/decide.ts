import { isDeepStrictEqual } from 'node:util';
import { type Fields, type Hold, type Posting, postRow, type Reason } from '@trueup/mapping';
import { type Amount, compareAmounts, negate } from '@trueup/money';
import type { Change, RowVersion } from './change';
import { isSameLine } from './imported';
import { type Marks, type Position, reach, supersedes, type Version } from './position';

/** What we hold of one source row. */
export interface StoredRow {
  marks: Marks;
  isDeleted: boolean;
  fields: Fields;
  posting: Posting | null;
  heldFor: Reason | null;
  /** Rises whenever the posting or the hold changes. An entry and its reversal share it. */
  revision: number;
}

export interface Entry {
  posting: Posting;
  revision: number;
  isReversal: boolean;
  change: Change;
}

export interface Decision {
  row: StoredRow;
  entries: Entry[];
  /** Set when this version needs a dead letter of its own. */
  hold: Hold | null;
}

export interface DecisionContext {
  /** The table's latest TRUNCATE. */
  truncatedAt: Version | null;
  /** The row under the change's former key. */
  formerRow?: StoredRow;
}

const UNSEEN: StoredRow = {
  marks: {},
  isDeleted: true,
  fields: {},
  posting: null,
  heldFor: null,
  revision: 0,
};

/** What one change does to one row, or null if we already hold it or something newer. */
export function decide(
  stored: StoredRow = UNSEEN,
  change: Change,
  { truncatedAt, formerRow }: DecisionContext,
): Decision | null {
  if (change.action === 'retry') {
    return change.revision === stored.revision && !stored.isDeleted
      ? judge(stored, change, stored.marks, change.fields && { ...stored.fields, ...change.fields })
      : null;
  }
  if (change.action === 'truncate') {
    const survives = versionsOf(stored.marks).some((mark) => supersedes(mark, change));
    return survives ? null : judge(stored, change, stored.marks, null);
  }
  if (truncatedAt && !supersedes(change, truncatedAt)) return null;
  if (!isNewer(change, stored)) return null;

  // A reread covers everything that the row had seen, so its mark stands for them all.
  // An import's mark counts only until the next write.
  const { position } = change;
  const isAlone = position.kind === 'reread' || stored.marks.imported !== undefined;
  const marks = { ...(isAlone ? {} : stored.marks), [position.kind]: position };
  if (change.action === 'delete') return judge(stored, change, marks, null);
  // What an earlier row under this key held says nothing of a row that has just moved here.
  const kept = (change.formerKey === undefined ? stored : formerRow)?.fields;
  const isWhole = kept === UNSEEN.fields;
  return judge(stored, change, marks, isWhole ? change.fields : { ...kept, ...change.fields });
}

const versionsOf = (marks: Marks): Version[] =>
  Object.values<Position>(marks).map((position) => ({ position, xid: null }));

function isNewer(change: RowVersion, stored: StoredRow): boolean {
  const { position, message } = change;
  if (position.kind === 'reread') return isDeepStrictEqual(change.expectedMarks, stored.marks);
  const { imported } = stored.marks;
  // The same line may read differently now: under another date format, or after a withdrawal.
  if (position.kind === 'imported' && imported && isSameLine(position, imported)) {
    const isAsStored = isDeepStrictEqual({ ...stored.fields, ...change.fields }, stored.fields);
    return stored.isDeleted || !isAsStored || position.version !== imported.version;
  }

  return versionsOf(stored.marks).every((written) => {
    const mark = written.position;
    if (position.kind === 'imported' || mark.kind === 'imported')
      return supersedes(change, written);
    // Out of its place in the stream, a change from before a snapshot would undo that snapshot.
    const isUnplaced =
      mark.kind === 'snapshotted' ||
      (mark.kind === 'interleaved' && position.kind === 'streamed' && !position.previousCommit);
    if (message.origin.kind === 'replay' && isUnplaced) return position.lsn > reach(mark);
    // A change to a primary key column that the mapped key leaves out is a delete and a create
    // of one row, at one LSN.
    const isRecreation =
      stored.isDeleted && change.action === 'upsert' && position.lsn === mark.lsn;
    const bothStreamed = position.kind === 'streamed' && mark.kind === 'streamed';
    return (isRecreation && bothStreamed) || supersedes(change, written);
  });
}

/** The difference comes from our stored posting, never from the event's own `before`. */
function judge(stored: StoredRow, change: Change, marks: Marks, fields: Fields | null): Decision {
  const verdict = fields && postRow(change.source.meaning, fields);
  const hold = verdict && 'reason' in verdict ? verdict : null;
  const posting = verdict && !('reason' in verdict) ? verdict : null;
  const row: StoredRow = {
    marks,
    isDeleted: fields === null,
    fields: fields ?? stored.fields,
    posting: stored.posting,
    heldFor: hold?.reason ?? null,
    revision: stored.revision,
  };

  const isSameHold =
    row.heldFor === stored.heldFor && (!hold || isDeepStrictEqual(fields, stored.fields));
  if (isSameHold && isSamePosting(posting, stored.posting)) return { row, entries: [], hold: null };

  row.posting = posting;
  row.revision++;
  const entries: Entry[] = [];
  if (stored.posting) {
    const { amount, tax } = stored.posting;
    const reversal = {
      ...stored.posting,
      amount: negate(amount),
      ...(tax && { tax: negate(tax) }),
    };
    entries.push({ posting: reversal, revision: stored.revision, isReversal: true, change });
  }
  if (posting) entries.push({ posting, revision: row.revision, isReversal: false, change });
  return {
    row,
    entries,
    // A parent is often a moment behind its child, and that is nobody's fault.
    hold:
      hold?.reason === 'parent_missing'
        ? null
        : hold && {
            ...hold,
            customerId: hold.customerId ?? stored.posting?.customerId,
            currency: hold.currency ?? stored.posting?.currency,
          },
  };
}

function isSamePosting(a: Posting | null, b: Posting | null): boolean {
  if (a === null || b === null) return a === b;
  return (
    a.type === b.type &&
    a.customerId === b.customerId &&
    a.currency === b.currency &&
    a.occurredAt === b.occurredAt &&
    isSameAmount(a.amount, b.amount) &&
    isSameAmount(a.tax, b.tax) &&
    isSameAmount(a.rate, b.rate)
  );
}

const isSameAmount = (a?: Amount, b?: Amount): boolean =>
  a && b ? compareAmounts(a, b) === 0 : a === b;
