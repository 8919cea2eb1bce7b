import { EPOCH_UNITS, inferUnit } from '@trueup/calendar';
import type { TransactionType } from '@trueup/mapping';
import { hasGaps, type Reference, referencesFrom } from '../catalog/ancestry';
import { hasNulls, seenValues, type Shape, type Table } from '../catalog/catalog';
import { isEpoch, isTime } from '../catalog/column-roles';
import { anyOf, best, stemOf, wordsOf } from '../catalog/words';
import { choice, type Remarks } from './remarks';

const TAKEN = 'paid payment captured settled succeeded received completed processed charged';
const MOMENTS: Record<TransactionType, string> = {
  CHARGE: 'issued issue invoiced invoice finalized billed placed ordered order sold sale',
  PAYMENT: TAKEN,
  REFUND: 'refunded refund processed completed issued',
  CHARGEBACK: 'disputed dispute chargeback opened',
  PRORATION: 'prorated applied',
  ADJUSTMENT: 'adjusted applied',
};
const ANY_TYPE = ['occurred', 'posted', 'booked', 'effective', 'transaction', 'entry', 'txn', ''];
const CREATION = ['created', 'create', 'creation', 'inserted', 'recorded', 'added'];
const FILLER = anyOf('at on date time datetime timestamp ts utc epoch unix ms millis', '%');
const NEVER = anyOf(
  'due expir period updat modif delet discard cancel void next birth deadline available arrival',
  '%',
);

/** "paid" for paid_at, DatePaid and paiddate alike. */
const eventOf = (name: string) =>
  stemOf(name).replace(new RegExp(`^(date|time)(?!time|stamp)|(${FILLER.source})+$`, 'g'), '');

interface Subject {
  table: Table;
  header: Table | undefined;
  type: TransactionType | undefined;
  /** Of the rows that pass the filters. */
  shapes: Shape[];
}

/** When the money moved. Lines take their header's time, so that a document is on one day. */
export function guessTime(subject: Subject, remarks: Remarks): Reference | undefined {
  const { table, header, type, shapes } = subject;
  const own = wordsOf(table.heirOf ?? table.table).slice(-1);
  const events = [...MOMENTS[type ?? 'ADJUSTMENT'].split(' '), ...own, ...ANY_TYPE, ...CREATION];
  const rankOf = ({ column: { name } }: Reference) =>
    events.findIndex((event) => stemOf(name) === event || eventOf(name) === event);
  const shapesOf = (one: Reference) => (one.path.length === 0 ? shapes : one.table.shapes);
  // With no rows to go by, only NOT NULL is a promise.
  const isPatchy = (one: Reference) =>
    hasGaps(shapes, one.path) ||
    (shapesOf(one).length > 0 ? hasNulls(shapesOf(one), one.column) : one.column.isNullable);

  const candidates = referencesFrom(table).filter(
    (one) =>
      (one.path.length === 0 || (one.table === header && one.path.length === 1)) &&
      isTime(one.column) &&
      !NEVER.test(stemOf(one.column.name)) &&
      (!isEpoch(one.column) || one.table.shapes.length === 0 || epochUnit(one) !== undefined),
  );
  const ranks = (one: Reference) => [rankOf(one) < 0, rankOf(one), one.table !== header];
  const found = best(candidates, (one) => [isPatchy(one), ...ranks(one)]);
  if (!found) return undefined;

  const apter = best(candidates, ranks);
  if (apter && apter !== found) {
    remarks.note('occurred_at', `Not ${apter.column.name}, which can be NULL in rows that post.`);
  }
  if (hasNulls(shapesOf(found), found.column)) {
    remarks.check('occurred_at', `Rows whose ${found.column.name} is NULL will be held.`);
  }
  if (rankOf(found) >= 0) return found;
  const name = remarks.ask('occurred_at', {
    id: `${table.name} time`,
    text: `Which column dates the money in ${table.name}?`,
    suggested: found.column.name,
    ...choice(candidates.map(({ column }) => column.name)),
  });
  return [found, ...candidates].find(({ column }) => column.name === name);
}

/** The unit of an integer time, if the sampled values that are times agree on one. */
export function epochUnit({ table, column }: Reference): string | undefined {
  if (!isEpoch(column)) return undefined;
  const counts = seenValues(table.shapes, column).filter((count) => /^\d+$/.test(count));
  const units = new Set(counts.flatMap((count) => inferUnit(BigInt(count), EPOCH_UNITS) ?? []));
  return units.size === 1 ? [...units][0] : undefined;
}
