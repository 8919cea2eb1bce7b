import { TRANSACTION_TYPES, type TransactionType } from '@trueup/mapping';
import { type Column, knownValues, seenValues, type Shape, type Table } from '../catalog/catalog';
import { isKind, isStatus } from '../catalog/column-roles';
import { anyOf, best, stemOf } from '../catalog/words';
import { MAX_VALUES } from './guess-filters';
import { choice, type Remarks } from './remarks';
import { roleOf } from './table-role';

/** `credit` lowers what is owed without being revenue. `none` is no money of a customer's. */
type Sense = TransactionType | 'credit' | 'none';

const SENSES: [Sense, RegExp][] = [
  ['none', anyOf('auth authori[sz]ation void hold payout transfer verification quote proforma')],
  ['CHARGEBACK', anyOf('chargeback dispute', '%$')],
  ['REFUND', anyOf('refund(ed)? back', '%$')],
  ['PRORATION', /prorat/],
  ['ADJUSTMENT', /adjust|correction/],
  ['credit', anyOf('credit creditnote creditmemo discount writeoff promo', '%$')],
  ['PAYMENT', anyOf('payment pay paid receipt capture deposit topup', '%$')],
  ['CHARGE', anyOf('charge invoice fee usage sale purchase debit subscription interest', '%$')],
];

const FAILED = anyOf('failed declined cancell?ed voided attempted', '%$');
const SUCCEEDED = anyOf(
  'succeeded completed received issued created finali[sz]ed posted',
  '(?<=.)%$',
);

/** Also for the names of events, such as payment_succeeded. */
function senseOf(value: string): Sense | undefined {
  const stem = stemOf(value).replace(SUCCEEDED, '');
  return FAILED.test(stem) ? 'none' : SENSES.find(([, words]) => words.test(stem))?.[0];
}

const OTHER_KINDS = /^(card|payment|method|device|account|customer)/;

/** As payable_type does beside payable_id. */
const namesParent = ({ columns, identity }: Table, kind: Column) =>
  columns.some(
    ({ name }) =>
      !identity.includes(name) &&
      stemOf(name).replace(/(?<=.)id$/, 'type') === stemOf(kind.name) &&
      name !== kind.name,
  );

/** The column whose values tell one type of row from another, if there is one. */
export function findKind(table: Table, isLedger: boolean): Column | undefined {
  const sensesIn = (column: Column) => {
    // In a table of payments, credit and debit are kinds of card.
    const values = knownValues(table, column).filter(
      (value) => isLedger || !/^(credit|debit)$/.test(stemOf(value)),
    );
    return new Set(values.flatMap((value) => senseOf(value) ?? [])).size;
  };
  const candidates = table.columns.filter((column) => {
    const { length } = knownValues(table, column);
    const isTelling =
      sensesIn(column) >= 2 || (isLedger && length > 0 && !OTHER_KINDS.test(stemOf(column.name)));
    return isKind(column) && !namesParent(table, column) && length <= MAX_VALUES && isTelling;
  });
  return best(candidates, (column) => [-sensesIn(column)]);
}

export type TypeSetting =
  | TransactionType
  | { value: TransactionType; if_negative: TransactionType }
  | { column: string; values: Record<string, TransactionType> };

export interface Subject {
  table: Table;
  amount: Column;
  /** Of the rows that pass the filters. */
  shapes: Shape[];
}

function signsOf(shapes: Shape[], amount: Column) {
  const signs = seenValues(shapes, amount);
  return { hasNegative: signs.includes('-1'), hasPositive: signs.includes('1') };
}

const GATEWAY = /gateway|processor|provider|card|paymentmethod|stripe|braintree|paypal/;
const isGateway = ({ columns }: Table) => columns.some(({ name }) => GATEWAY.test(stemOf(name)));

/** For a table whose name does not say. Only payments can fail, and so have a status. */
export function askType(table: Table, remarks: Remarks): TransactionType {
  const paysFor = table.links.some(({ parent }) => roleOf(parent).is === 'document');
  const isPayment =
    isGateway(table) ||
    (roleOf(table).is === 'ledger' && (paysFor || table.columns.some(isStatus)));
  return remarks.ask('type', {
    id: `${table.name} type`,
    text: `What are the rows of ${table.name}?`,
    suggested: isPayment ? 'PAYMENT' : 'ADJUSTMENT',
    ...choice(TRANSACTION_TYPES),
  }) as TransactionType;
}

/** The setting for a table whose rows are all of one type. */
export function draftFixedType(
  { amount, shapes }: Subject,
  type: TransactionType,
  remarks: Remarks,
): { setting: TypeSetting; types: TransactionType[] } {
  const { hasNegative, hasPositive } = signsOf(shapes, amount);
  if (type !== 'PAYMENT' || !hasNegative || !hasPositive) return { setting: type, types: [type] };
  remarks.note('type', `Some of ${amount.name} are negative, and post as refunds.`);
  return { setting: { value: type, if_negative: 'REFUND' }, types: [type, 'REFUND'] };
}

const STRAY_KIND = anyOf(
  'refund chargeback reversal creditnote creditmemo proforma outbound outgoing supplier vendor',
  '%',
);
const STRAY_FLAG = anyOf('refund chargeback reversal creditnote proforma', '^(is)?%$');

/** One odd value does not make a column of kinds, but its rows would post with the wrong sign. */
export function markStrays(
  { table, amount, shapes }: Subject,
  type: TransactionType,
  remarks: Remarks,
): void {
  if (type !== 'PAYMENT' && type !== 'CHARGE') return;
  const rows = shapes.filter((shape) => shape.get(amount.name) !== '-1');
  const strays = table.columns.flatMap((column) => {
    const isStray = (value: string) =>
      column.isBoolean
        ? value === 'true' && STRAY_FLAG.test(stemOf(column.name))
        : isKind(column) && STRAY_KIND.test(stemOf(value));
    return seenValues(rows, column)
      .filter(isStray)
      .map((value) => `${column.name} is ${value}`);
  });
  if (strays.length === 0) return;
  const text = `A row whose ${strays.slice(0, 10).join(', or whose ')} posts as a ${type} too. If it is none, leave it out with "when", or map "type" by that column.`;
  remarks.check('type', text);
}

/** The type for each value of the kind column. `none` marks those that must not post. */
export function guessKinds(
  { table, amount, shapes }: Subject,
  kind: Column,
  usual: TransactionType | undefined,
  remarks: Remarks,
): Map<string, TransactionType | 'none'> {
  const values = knownValues(table, kind);
  const senses = values.map(senseOf);
  const ask = (value: string, suggested: string, why = '') =>
    remarks.ask('type', {
      id: `${table.name} ${kind.name} ${value}`,
      text: `What is a row of ${table.name} whose ${kind.name} is ${value}?${why}`,
      suggested,
      ...choice([...TRANSACTION_TYPES, 'none']),
    }) as TransactionType | 'none';

  const typeOf = (value: string) => {
    const sense = senseOf(value);
    const rows = shapes.filter((shape) => shape.get(kind.name) === value);
    const { hasNegative, hasPositive } = signsOf(rows, amount);
    if (sense === undefined) return usual ?? ask(value, 'ADJUSTMENT');
    if (sense === 'credit') {
      if (hasNegative && !hasPositive) return 'ADJUSTMENT';
      const why = ' A PAYMENT is revenue. An ADJUSTMENT only changes the balance.';
      const isSole = senses.every((one) => one !== 'ADJUSTMENT');
      if (usual === 'CHARGE' && isSole && hasPositive && !hasNegative)
        return ask(value, 'ADJUSTMENT', why);
      return ask(value, senses.includes('PAYMENT') || usual ? 'none' : 'PAYMENT', why);
    }
    // An invoice for a deposit is still owed, and a payment by transfer or of a fee is still paid.
    if (usual === 'CHARGE' && sense === 'PAYMENT') return ask(value, usual);
    if (usual === 'PAYMENT' && (sense === 'CHARGE' || stemOf(value) === 'transfer'))
      return ask(value, usual);
    // With no payments beside them, a provider's charges and sales are the payments.
    const isTaking = !senses.includes('PAYMENT') && (senses.includes('REFUND') || isGateway(table));
    if (sense === 'CHARGE' && isTaking) return ask(value, 'PAYMENT');
    return sense;
  };
  return new Map(values.map((value) => [value, typeOf(value)]));
}

/** Payments that are kept as negative amounts, and credit notes that are kept as positive ones. */
export function negatedTypes(
  { table, amount, shapes }: Subject,
  type: TypeSetting,
): TransactionType[] {
  const kindOf = (shape: Shape) =>
    typeof type === 'object' && 'column' in type ? (shape.get(type.column) ?? '') : undefined;
  const rowsOf = (wanted: TransactionType) =>
    shapes.filter((shape) =>
      typeof type === 'object' && 'column' in type
        ? type.values[kindOf(shape) ?? ''] === wanted
        : type === wanted,
    );
  const payments = signsOf(rowsOf('PAYMENT'), amount);
  const adjustments = rowsOf('ADJUSTMENT');
  const areCredits =
    type === 'ADJUSTMENT'
      ? roleOf(table).is === 'credit'
      : adjustments.length > 0 &&
        adjustments.every((shape) => senseOf(kindOf(shape) ?? '') === 'credit');
  return [
    ...(payments.hasNegative && !payments.hasPositive ? (['PAYMENT'] as const) : []),
    ...(areCredits && !signsOf(adjustments, amount).hasNegative ? (['ADJUSTMENT'] as const) : []),
  ];
}
