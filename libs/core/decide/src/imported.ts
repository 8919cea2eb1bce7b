import { EPOCH_UNITS, inferUnit, formatEpoch } from '@trueup/calendar';
import { compareAmounts, parseAmount } from '@trueup/money';

/** A row from a file. */
export interface Imported {
  kind: 'imported';
  lsn: null;
  /** The row's own version, if the mapping names one: a number, or an instant. */
  version: string | null;
  /** The file's place among all that were imported. It keeps it when it is imported again. */
  turn: number;
  line: number;
}

export const isSameLine = (a: Imported, b: Imported): boolean =>
  a.turn === b.turn && a.line === b.line;

/** The higher version wins, then the later file, then the later line. */
export function isLaterImport(next: Imported, mark: Imported): boolean {
  const order =
    compareVersions(next.version, mark.version) || next.turn - mark.turn || next.line - mark.line;
  return order > 0;
}

export function compareVersions(a: string | null, b: string | null): number {
  if (a === null || b === null) return 0;
  const [first, second] = [parseAmount(a), parseAmount(b)];
  if (first && second) return compareAmounts(first, second);
  const [one, other] = [asInstant(a), asInstant(b)];
  if (one === undefined || other === undefined || one === other) return 0;
  return one > other ? 1 : -1;
}

/** One export may count seconds where another writes the time out. */
function asInstant(version: string): string | undefined {
  if (!/^\d+$/.test(version)) return version.endsWith('Z') ? version : undefined;
  const unit = inferUnit(BigInt(version), EPOCH_UNITS);
  return unit && `${formatEpoch(BigInt(version), unit) ?? ''}Z`;
}
