export interface FetchedRecord {
  offset: string;
  key?: Buffer | null;
  isControlRecord?: boolean;
  batchContext?: { producerId?: string; inTransaction?: boolean };
}

export interface AbortedTransaction {
  producerId: string;
  firstOffset: string;
}

const ABORT_MARKER = Buffer.from([0, 0, 0, 0]);

/**
 * Leaves out markers and what was aborted. The broker lists aborted transactions in the order in
 * which they ended, and kafkajs takes that for the order in which they began, so lets some through.
 */
export function committedRecords<Fetched extends FetchedRecord>(
  records: Fetched[],
  aborted: AbortedTransaction[],
): Fetched[] {
  const ahead = aborted.toSorted((a, b) => Number(BigInt(b.firstOffset) - BigInt(a.firstOffset)));
  const aborting = new Set<string | undefined>();
  return records.filter(({ offset, key, isControlRecord, batchContext }) => {
    for (let next = ahead.at(-1); next; next = ahead.at(-1)) {
      if (BigInt(next.firstOffset) > BigInt(offset)) break;
      aborting.add(next.producerId);
      ahead.pop();
    }
    if (!isControlRecord)
      return !(batchContext?.inTransaction && aborting.has(batchContext.producerId));
    if (key?.equals(ABORT_MARKER)) aborting.delete(batchContext?.producerId);
    return false;
  });
}
