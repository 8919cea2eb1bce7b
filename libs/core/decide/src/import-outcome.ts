import { isDeepStrictEqual } from 'node:util';
import { type Fields, roleOf, type TableMeaning } from '@trueup/mapping';
import { compareAmounts, parseAmount } from '@trueup/money';
import type { Change } from './change';
import type { Decision, StoredRow } from './decide';
import { compareVersions, type Imported, isSameLine } from './imported';

/** What became of a file's row. */
export interface ImportOutcome {
  /** It is `older` if we hold a later version. */
  result: 'new' | 'changed' | 'unchanged' | 'older' | 'held';
  /** Another line gave its key other values, and no version told the two apart. */
  clash?: { key: string; own: Imported; rival: Imported; hasWon: boolean };
}

/** Undefined for a change that is no import. */
export function importOutcome(
  stored: StoredRow | undefined,
  change: Change,
  decision: Decision | null,
): ImportOutcome | undefined {
  if (change.action !== 'upsert' || change.position.kind !== 'imported') return undefined;
  const [own, rival] = [change.position, stored?.marks.imported];
  const isRepeat = !!rival && isSameLine(own, rival);
  const isTheSame = () =>
    stored?.isDeleted === false && sayTheSame(change.source.meaning, change.fields, stored.fields);
  const result = resultOf(stored, decision, isRepeat, isTheSame);
  if (!rival || isRepeat || compareVersions(own.version, rival.version) !== 0 || isTheSame())
    return { result };
  return { result, clash: { key: change.key, own, rival, hasWon: decision !== null } };
}

function resultOf(
  stored: StoredRow | undefined,
  decision: Decision | null,
  isRepeat: boolean,
  isTheSame: () => boolean,
): ImportOutcome['result'] {
  if (!decision && !isRepeat) return isTheSame() ? 'unchanged' : 'older';

  const { heldFor } = decision?.row ?? stored ?? {};
  if (heldFor && heldFor !== 'parent_missing') return 'held';
  if (!stored) return 'new';
  return !decision || (decision.entries.length === 0 && isTheSame()) ? 'unchanged' : 'changed';
}

/** A spreadsheet saves 10.50 as 10.5, which is no change. */
function sayTheSame(meaning: TableMeaning, next: Fields, stored: Fields): boolean {
  return Object.entries(next).every(([column, value]) => {
    const other = stored[column];
    if (typeof value !== 'string' || typeof other !== 'string')
      return isDeepStrictEqual(value, other);
    if (value === other) return true;
    const [a, b] = [parseAmount(value), parseAmount(other)];
    return !!a && !!b && roleOf(meaning, column) === 'amount' && compareAmounts(a, b) === 0;
  });
}
