import { TRANSACTION_TYPES } from '@trueup/mapping';
import type { Table } from '../catalog/catalog';
import { draftSource, type DraftSource, type DraftContext } from './draft-source';
import { choice, Remarks } from './remarks';
import { isPartOf, markClashes, sharesMoney } from './same-money';
import { roleOf } from './table-role';

export interface LeftOut {
  table: Table;
  reason: string;
  /** The mapping that it would have, where that is the user's to decide. */
  draft?: DraftSource;
}

/** A table to consider. One that the user named is mapped whatever its name suggests. */
export interface Candidate {
  table: Table;
  isNamed: boolean;
}

const rankOf = ({ table }: Candidate) => {
  const role = roleOf(table);
  return role.is === 'other' ? Infinity : role.rank;
};

/** The shorter name wins a tie: payments before invoice_payments. */
const byRank = (a: Candidate, b: Candidate) =>
  rankOf(a) - rankOf(b) || a.table.table.length - b.table.table.length;

/** Takes the tables in order of rank, and leaves out each whose money an earlier one counts. */
export function chooseSources(
  candidates: Candidate[],
  around: Omit<DraftContext, 'postedElsewhere' | 'isNamed'>,
  remarks: Remarks,
): { sources: DraftSource[]; leftOut: LeftOut[] } {
  const sources: DraftSource[] = [];
  const leftOut: LeftOut[] = [];

  for (const candidate of candidates.toSorted(byRank)) {
    const verdict = judge(
      candidate,
      sources,
      { ...around, isNamed: candidate.isNamed, postedElsewhere: [] },
      remarks,
    );
    if ('reason' in verdict) leftOut.push({ table: candidate.table, ...verdict });
    else sources.push(markClashes(verdict, sources));
  }
  const place = ({ types }: DraftSource) =>
    TRANSACTION_TYPES.findIndex((one) => types.includes(one));
  return { sources: sources.sort((a, b) => place(a) - place(b)), leftOut };
}

function judge(
  { table, isNamed }: Candidate,
  chosen: DraftSource[],
  around: DraftContext,
  remarks: Remarks,
): DraftSource | Omit<LeftOut, 'table'> {
  const role = roleOf(table);
  if (table.obstacle) return { reason: table.obstacle };
  const whole = role.is === 'other' && !isNamed ? role.reason : draftSource(table, around);
  if (typeof whole !== 'string' && isNamed) return whole;

  const countedIn = (others: DraftSource[]) => ({
    reason: `its money is already counted in ${others.map((one) => one.table.name).join(' and ')}`,
  });
  const twins = chosen.filter((other) => sharesMoney(table, other.table));
  const headers = twins.filter((other) => isPartOf(table, other.table));
  if (headers.length > 0) return countedIn(headers);
  if (typeof whole === 'string') return { reason: whole };

  const alike = twins.filter(({ types }) => types.some((type) => whole.types.includes(type)));
  const rest = draftSource(table, {
    ...around,
    postedElsewhere: alike.flatMap(({ types }) => types),
  });
  if (typeof rest === 'string') return countedIn(alike);
  if (!isDoubtful(rest, twins)) return rest;
  const answer = remarks.ask('sources', {
    id: `${table.name} counts`,
    text: `Does ${table.name} hold customers' money that no other table has?`,
    suggested: chosen.length === 0 ? 'yes' : 'no',
    ...choice(['yes', 'no']),
  });
  return answer === 'yes'
    ? rest
    : { reason: 'it is not clear that it holds money of its own', draft: rest };
}

/** Neither its name nor a column of kinds says what its rows are. */
function isDoubtful({ table, settings }: DraftSource, twins: DraftSource[]): boolean {
  const isLinkedToPayments = twins.some(({ types }) => types.includes('PAYMENT'));
  const role = roleOf(table);
  const hasKinds = typeof settings.type === 'object' && 'column' in (settings.type ?? {});
  return !hasKinds && (role.is === 'unknown' || (role.is === 'ledger' && isLinkedToPayments));
}
