import { TRANSACTION_TYPES } from '@trueup/mapping';
import type { Table } from '../catalog/catalog';
import { type DraftSource, draftSource, type Surroundings } from './draft-source';
import { choice, Remarks } from './remarks';
import { headerOf, RETELLING_RANK, roleOf } from './table-role';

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
  around: Omit<Surroundings, 'postedElsewhere' | 'isNamed'>,
  remarks: Remarks,
): { sources: DraftSource[]; leftOut: LeftOut[] } {
  const sources: DraftSource[] = [];
  const leftOut: LeftOut[] = [];

  const judge = ({ table, isNamed }: Candidate): DraftSource | Omit<LeftOut, 'table'> => {
    const role = roleOf(table);
    if (table.obstacle) return { reason: table.obstacle };
    if (role.is === 'other' && !isNamed) return { reason: role.reason };

    const twins = isNamed ? [] : sources.filter((other) => sharesMoney(table, other.table));
    const whole = draftSource(table, { ...around, isNamed, postedElsewhere: [] });
    const counted = twins.filter(({ types }) =>
      typeof whole === 'string'
        ? role.is === 'lines'
        : types.some((one) => whole.types.includes(one)),
    );
    const twice = `its money is already counted in ${counted.map((one) => one.table.name).join(' and ')}`;
    if (typeof whole === 'string') return { reason: counted.length > 0 ? twice : whole };
    if (isNamed) return whole;

    if (role.is === 'credit' && !isAllNegative(whole)) {
      return {
        reason:
          'a credit lowers a balance only as a negative ADJUSTMENT, or as a PAYMENT, which is revenue',
      };
    }
    const postedElsewhere = counted.flatMap(({ types }) => types);
    const rest = draftSource(table, { ...around, isNamed, postedElsewhere });
    if (typeof rest === 'string') return { reason: twice };
    if (
      !isDoubtful(
        rest,
        twins.some(({ types }) => types.includes('PAYMENT')),
      )
    )
      return rest;
    const answer = remarks.ask('sources', {
      id: `${table.name} counts`,
      text: `Does ${table.name} hold customers' money that no other table has?`,
      suggested: sources.length === 0 ? 'yes' : 'no',
      ...choice(['yes', 'no']),
    });
    return answer === 'yes'
      ? rest
      : { reason: 'it is not clear that it holds money of its own', draft: rest };
  };

  for (const candidate of candidates.toSorted(byRank)) {
    const verdict = judge(candidate);
    if ('reason' in verdict) leftOut.push({ table: candidate.table, ...verdict });
    else sources.push(markOverlap(verdict, sources));
  }
  const place = ({ types }: DraftSource) =>
    TRANSACTION_TYPES.findIndex((one) => types.includes(one));
  return { sources: sources.sort((a, b) => place(a) - place(b)), leftOut };
}

/** Neither its name nor a column of kinds says what its rows are. */
function isDoubtful({ table, settings }: DraftSource, isLinkedToPayments: boolean): boolean {
  const role = roleOf(table);
  const hasKinds = typeof settings.type === 'object' && 'column' in (settings.type ?? {});
  return !hasKinds && (role.is === 'unknown' || (role.is === 'ledger' && isLinkedToPayments));
}

function isAllNegative({ table, settings }: DraftSource): boolean {
  const amount = settings.amount as string | { column: string };
  const signs = table.shapes.map((shape) =>
    shape.get(typeof amount === 'string' ? amount : amount.column),
  );
  return signs.includes('-1') && !signs.includes('1');
}

/** Whether rows of one type in both tables would be the same money: a header and its lines, say. */
function sharesMoney(table: Table, other: Table): boolean {
  const role = roleOf(table);
  if ('rank' in role && role.rank >= RETELLING_RANK && table.schema === other.schema) return true;
  const withHeader = (one: Table) => [one, (roleOf(one).is === 'lines' && headerOf(one)) || one];
  const leadsTo = (child: Table, parent: Table) =>
    child.links.some((link) => link.parent === parent);
  // Two tables of lines under one header with no total, such as goods and shipping, both count.
  if (withHeader(table)[1] === withHeader(other)[1] && withHeader(other)[1] !== other) return false;
  return withHeader(table).some((ours) =>
    withHeader(other).some((theirs) => leadsTo(ours, theirs) || leadsTo(theirs, ours)),
  );
}

function markOverlap(source: DraftSource, earlier: DraftSource[]): DraftSource {
  const isSibling = ({ table }: DraftSource) =>
    table.heirOf !== null && table.heirOf === source.table.heirOf;
  for (const other of earlier.filter((one) => !isSibling(one))) {
    const type = source.types.find((one) => one !== 'ADJUSTMENT' && other.types.includes(one));
    if (!type) continue;
    const text = `${other.table.name} also posts ${type} rows. If that is the same money, keep only one of them.`;
    source.remarks.check('type', text);
    break;
  }
  return source;
}
