import { isDeepStrictEqual } from 'node:util';
import { type Hold, inheritedColumns, type TableMapping } from '@trueup/mapping';
import type { Change } from './change';
import { decide, type Entry, type StoredRow } from './decide';
import { type ImportOutcome, importOutcome } from './import-outcome';
import type { Version } from './position';

/** The stored state that a batch needs, as loaded before it is decided. */
export interface LoadedState {
  row(source: TableMapping, key: string): StoredRow | undefined;
  truncatedAt(source: TableMapping): Version | null;
}

export interface RowWrite {
  source: TableMapping;
  key: string;
  before: StoredRow | undefined;
  after: StoredRow;
}

export interface HeldVersion {
  change: Change;
  hold: Hold;
  revision: number;
}

export interface BatchPlan {
  /** Each changed row once, in its final state. */
  rows: RowWrite[];
  entries: Entry[];
  held: HeldVersion[];
  /** The changes that altered what children read from their row. */
  ofParents: Change[];
  replays: Change[];
  /** One for each change that is a file's row. */
  imports: ImportOutcome[];
}

/** Decides a batch's changes in order, each against what the ones before it left. */
export function planBatch(changes: readonly Change[], loaded: LoadedState): BatchPlan {
  const plan: BatchPlan = {
    rows: [],
    entries: [],
    held: [],
    ofParents: [],
    replays: [],
    imports: [],
  };
  const writesBySource = new Map<TableMapping, Map<string, RowWrite>>();

  for (const change of changes) {
    const { source, key } = change;
    let writes = writesBySource.get(source);
    if (!writes) writesBySource.set(source, (writes = new Map<string, RowWrite>()));

    const earlier = writes.get(key);
    const stored = earlier?.after ?? loaded.row(source, key);
    const formerKey = change.action === 'upsert' ? change.formerKey : undefined;
    const decision = decide(stored, change, {
      truncatedAt: loaded.truncatedAt(source),
      formerRow:
        formerKey === undefined
          ? undefined
          : (writes.get(formerKey)?.after ?? loaded.row(source, formerKey)),
    });
    const outcome = importOutcome(stored, change, decision);
    if (outcome) plan.imports.push(outcome);
    if (decision === null) {
      plan.replays.push(change);
      continue;
    }

    const { row, entries, hold } = decision;
    plan.entries.push(...entries);
    if (hold) plan.held.push({ change, hold, revision: row.revision });
    if (altersChildren(source, stored, row)) plan.ofParents.push(change);
    if (earlier) {
      earlier.after = row;
    } else {
      const write = { source, key, before: stored, after: row };
      writes.set(key, write);
      plan.rows.push(write);
    }
  }
  return plan;
}

function altersChildren(
  { meaning }: TableMapping,
  before: StoredRow | undefined,
  after: StoredRow,
): boolean {
  const inherited = inheritedColumns(meaning);
  if (!inherited) return false;
  const seenIn = (row?: StoredRow) =>
    row && !row.isDeleted ? inherited.map((column) => row.fields[column]) : null;
  return !isDeepStrictEqual(seenIn(before), seenIn(after));
}
