import { ancestry, type Reference } from '../catalog/ancestry';
import type { Link, Table } from '../catalog/catalog';
import { guessFilters, liveFilters, type Subject } from './guess-filters';
import type { Remarks } from './remarks';

/** The lines of a void invoice are void, and the refund of a test payment is a test. */
export function inheritedFilters(
  subject: Subject,
  header: Table | undefined,
  [toOwner]: Link[],
  remarks: Remarks,
): [Reference, (string | null)[]][] {
  const parent = ancestry(subject.table).find(({ table }) => table === header);
  if (parent) {
    const filters = guessFilters({ ...subject, table: parent.table }, remarks);
    return [...filters].map(([column, values]) => [{ ...parent, column }, values]);
  }
  if (!toOwner || liveFilters(subject.table).size > 0) return [];
  return [...liveFilters(toOwner.parent)].map(([column, values]) => [
    { table: toOwner.parent, path: [toOwner], column },
    [...values, null],
  ]);
}
