import { ancestry, type Reference } from '../catalog/ancestry';
import type { Table } from '../catalog/catalog';
import { guessFilters, removalFilters, type Subject, testFilters } from './guess-filters';
import type { Remarks } from './remarks';
import { roleOf } from './table-role';

type Inherited = [Reference, (string | null)[]];

/** The lines of a void invoice are void, and the refund of a test or deleted payment is no money. */
export function inheritedFilters(
  subject: Subject,
  header: Table | undefined,
  owner: Table | undefined,
  remarks: Remarks,
): Inherited[] {
  const { table, type } = subject;
  const parents = ancestry(table).slice(1);
  const whole = parents.find((one) => one.table === header);
  if (whole) {
    const filters = guessFilters({ ...subject, table: whole.table }, remarks);
    return [...filters].map(([column, values]) => [{ ...whole, column }, values]);
  }

  const payment = parents.find((one) => {
    const role = roleOf(one.table);
    const isPayment = role.is === 'document' && role.type === 'PAYMENT';
    return isPayment && one.path.length === 1 && (type === 'REFUND' || type === 'CHARGEBACK');
  });
  const marked = parents.find(
    (one) =>
      (one.table === owner || roleOf(one.table).is === 'document') &&
      testFilters(one.table).size > 0,
  );
  // A row without that parent reads NULL from it, and still posts.
  const from = (parent: typeof marked, filtersOf: typeof testFilters): Inherited[] =>
    parent
      ? [...filtersOf(parent.table)].map(([column, values]) => [
          { ...parent, column },
          [...new Set([...values, null])],
        ])
      : [];
  return [
    ...from(payment, removalFilters),
    ...(testFilters(table).size > 0 ? [] : from(marked, testFilters)),
  ];
}
