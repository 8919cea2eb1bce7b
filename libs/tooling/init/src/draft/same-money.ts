import type { Table } from '../catalog/catalog';
import { stemOf, wordsOf } from '../catalog/words';
import type { DraftSource } from './draft-source';
import { headerOf, RETELLING_RANK, roleOf } from './table-role';

/** Whether the other's total includes these rows: its lines, or what it sums in adjustment_total. */
export function isPartOf(table: Table, other: Table): boolean {
  const role = roleOf(table);
  if (role.is === 'lines') return headerOf(table) === other || isNamedAfter(table, other);
  const sum = `${wordsOf(table.table).at(-1) ?? ''}total`;
  const isAdjustment = role.is === 'document' && role.type === 'ADJUSTMENT';
  return isAdjustment && other.columns.some(({ name }) => stemOf(name) === sum);
}

const isNamedAfter = (table: Table, other: Table) =>
  table.schema === other.schema &&
  roleOf(other).is === 'document' &&
  stemOf(table.table).startsWith(stemOf(other.table));

/** Whether rows of one type in both tables would be the same money: a header and its lines, say. */
export function sharesMoney(table: Table, other: Table): boolean {
  const role = roleOf(table);
  if ('rank' in role && role.rank >= RETELLING_RANK && table.schema === other.schema) return true;
  if (role.is === 'lines' && isNamedAfter(table, other)) return true;
  const withHeader = (one: Table) => [one, (roleOf(one).is === 'lines' && headerOf(one)) || one];
  const leadsTo = (child: Table, parent: Table) =>
    child.links.some((link) => link.parent === parent);
  // Two tables of lines under one header with no total, such as goods and shipping, both count.
  if (withHeader(table)[1] === withHeader(other)[1] && withHeader(other)[1] !== other) return false;
  return withHeader(table).some((ours) =>
    withHeader(other).some((theirs) => leadsTo(ours, theirs) || leadsTo(theirs, ours)),
  );
}

/** Marks what may be counted twice all the same, or be owed by another kind of customer. */
export function markClashes(source: DraftSource, earlier: DraftSource[]): DraftSource {
  const isSibling = ({ table }: DraftSource) =>
    table.heirOf !== null && table.heirOf === source.table.heirOf;
  for (const other of earlier.filter((one) => !isSibling(one))) {
    const type = source.types.find((one) => one !== 'ADJUSTMENT' && other.types.includes(one));
    if (!type) continue;
    const text = `${other.table.name} also posts ${type} rows. If that is the same money, keep only one of them.`;
    source.remarks.check('type', text);
    break;
  }
  const [first] = earlier;
  if (first && first.payer !== source.payer) {
    const text = `Here the customer is the ${source.payer}, and in ${first.table.name} the ${first.payer}. Balances are right only if their ids are the same.`;
    source.remarks.check('customer', text);
  }
  return source;
}
