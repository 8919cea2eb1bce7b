import type { TransactionType } from '@trueup/mapping';
import { hasNulls, type Table } from '../catalog/catalog';
import { isMoney } from '../catalog/column-roles';
import { stemOf } from '../catalog/words';
import { anyNumber, draftAmount, findAmount } from './guess-amount';
import { guessAttributes } from './guess-attributes';
import { currencyInName, guessCurrency } from './guess-currency';
import { askCustomer, guessCustomer, payerOf } from './guess-customer';
import { type Filters, guessFilters, passing } from './guess-filters';
import { guessKey } from './guess-key';
import { epochUnit, guessTime } from './guess-time';
import {
  askType,
  draftFixedType,
  findKind,
  guessKinds,
  markStrays,
  negatedTypes,
  type Subject,
  type TypeSetting,
} from './guess-type';
import { inheritedFilters } from './inherited-filters';
import { ParentNames } from './parent-names';
import { type Answers, Remarks } from './remarks';
import { headerOf, roleOf } from './table-role';

export interface DraftSource {
  table: Table;
  /** As `trueup.yaml` has them, in the order to write them. */
  settings: Record<string, unknown>;
  remarks: Remarks;
  types: TransactionType[];
  /** Its time has no zone, so the mapping's `timezone` decides what it means. */
  isZoneless: boolean;
  /** What kind of thing its customers are, such as "account". */
  payer: string;
}

/** What a table's draft depends on, beyond the table. */
export interface DraftContext {
  answers: Answers;
  hasRefunds: boolean;
  /** The user asked for this table by name. */
  isNamed: boolean;
  /** Types that another table already posts for these rows. */
  postedElsewhere: TransactionType[];
  askCurrency: (remarks: Remarks) => string;
}

/** One table's mapping, or why it can have none. */
export function draftSource(table: Table, around: DraftContext): DraftSource | string {
  const remarks = new Remarks(around.answers);
  const role = roleOf(table);
  const header = role.is === 'lines' ? headerOf(table) : undefined;
  const document = header ? roleOf(header) : role;
  const usual =
    document.is === 'document' ? document.type : role.is === 'lines' ? 'CHARGE' : undefined;

  // Where the table surely holds money, a doubtful column is worth a question.
  const isWanted = around.isNamed || role.is === 'document';
  const amount = findAmount(table, usual) ?? (isWanted ? anyNumber(table) : undefined);
  if (!amount) {
    const hasSides = table.columns.some(({ name }) => stemOf(name).startsWith('debit'));
    return hasSides
      ? 'debits and credits are in two columns, and a mapping takes one'
      : 'no column holds its amount';
  }
  const key = guessKey(table, remarks);
  if (!key) return 'it has no primary key, and no column that looks like one';

  const { hasRefunds } = around;
  const filters = guessFilters({ table, type: usual, hasRefunds }, remarks);
  const subject = { table, amount: amount.column, shapes: passing(table.shapes, filters) };
  const { setting: type, types } = draftType(subject, usual, filters, around, remarks);
  if (types.length === 0) return 'all of its money is in other tables';

  const shapes = passing(table.shapes, filters);
  const customer =
    guessCustomer(table, shapes, remarks) ?? (isWanted && askCustomer(table, shapes, remarks));
  if (!customer) return 'neither it nor a parent row names a customer';
  const time = guessTime({ table, header, type: usual, shapes }, remarks);
  if (!time) return 'no column says when its money moved (a time kept as text cannot be mapped)';
  const namedCurrency = currencyInName(amount.column.name);
  const currency = namedCurrency ? undefined : guessCurrency(table, amount.column, shapes, remarks);
  if (hasNulls(shapes, amount.column)) {
    remarks.check('amount', `Rows whose ${amount.column.name} is NULL will be held.`);
  }

  const refunded = table.columns.find((one) => isMoney(one) && /refunded/.test(stemOf(one.name)));
  if (refunded && !hasRefunds) {
    remarks.check('amount', `No table holds refunds, and ${refunded.name} is not taken off.`);
  }

  const parents = new ParentNames();
  const owner = customer.path[0]?.parent;
  const when = [
    ...[...filters].map(([column, values]) => [column.name, values] as const),
    ...inheritedFilters({ table, type: usual, hasRefunds }, header, owner, remarks).map(
      ([reference, values]) => [parents.refer(reference), values] as const,
    ),
  ];
  const unit = epochUnit(time);
  const settings = {
    customer: customer.isSometimesNull
      ? { column: parents.refer(customer), default: 'guest' }
      : parents.refer(customer),
    amount: draftAmount(table, amount, negatedTypes({ ...subject, shapes }, type), remarks),
    currency: currency
      ? parents.refer(currency)
      : { value: namedCurrency ?? around.askCurrency(remarks) },
    occurred_at: unit ? { column: parents.refer(time), unit } : parents.refer(time),
    when: Object.fromEntries(
      when.map(([name, values]) => [name, values.every((one) => one === null) ? null : values]),
    ),
    attributes: guessAttributes(table, amount, types),
  };
  return {
    table,
    settings: { key, type, parents: Object.fromEntries(parents.settings), ...settings },
    remarks,
    types,
    isZoneless: time.column.type?.kind === 'timestamp',
    payer: payerOf(customer),
  };
}

/** Adds to `filters` where some kinds of row must not post. */
function draftType(
  subject: Subject,
  usual: TransactionType | undefined,
  filters: Filters,
  { postedElsewhere }: DraftContext,
  remarks: Remarks,
): { setting: TypeSetting; types: TransactionType[] } {
  const { table } = subject;
  const kind = findKind(table, roleOf(table).is === 'ledger');
  if (!kind) {
    const type = usual ?? (roleOf(table).is === 'credit' ? 'ADJUSTMENT' : askType(table, remarks));
    const drafted = draftFixedType(subject, type, remarks);
    markStrays(subject, type, remarks);
    return postedElsewhere.includes(type) ? { ...drafted, types: [] } : drafted;
  }

  const kinds = [...guessKinds(subject, kind, usual, remarks)];
  const posting = kinds.flatMap(([value, type]) =>
    type === 'none' || postedElsewhere.includes(type) ? [] : [[value, type] as const],
  );
  const values = posting.map(([value]) => value);
  const others = kinds.map(([value]) => value).filter((value) => !values.includes(value));
  if (others.length > 0) {
    filters.set(kind, values);
    const why = postedElsewhere.length > 0 ? "another table's, or no" : 'no';
    remarks.note('when', `Left out, as ${why} customer's money: ${others.join(', ')}.`);
  } else if (kind.labels.length === 0) {
    remarks.note('type', `A row with any other ${kind.name} is held as a dead letter.`);
  }
  return {
    setting: { column: kind.name, values: Object.fromEntries(posting) },
    types: [...new Set(posting.map(([, type]) => type))],
  };
}
