import type { TransactionType } from '@trueup/mapping';
import { hasNulls, type Table } from '../catalog/catalog';
import { stemOf } from '../catalog/words';
import { anyNumber, draftAmount, findAmount } from './guess-amount';
import { currencyInName, guessCurrency } from './guess-currency';
import { askCustomer, guessCustomer } from './guess-customer';
import { type Filters, guessFilters, liveFilters, passing } from './guess-filters';
import { guessKey } from './guess-key';
import { epochUnit, guessTime } from './guess-time';
import { askType, draftFixedType, findKind, guessKinds, type Subject } from './guess-type';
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
}

/** What a table's draft depends on, beyond the table. */
export interface Surroundings {
  answers: Answers;
  hasRefunds: boolean;
  /** The user asked for this table by name. */
  isNamed: boolean;
  /** Types that another table already posts for these rows. */
  postedElsewhere: TransactionType[];
  askCurrency: (remarks: Remarks) => string;
}

/** One table's mapping, or why it can have none. */
export function draftSource(table: Table, around: Surroundings): DraftSource | string {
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
  const namedCurrency = currencyInName(amount.column);
  const currency = namedCurrency ? undefined : guessCurrency(table, amount.column, shapes, remarks);
  if (hasNulls(shapes, amount.column)) {
    remarks.check('amount', `Rows whose ${amount.column.name} is NULL will be held.`);
  }

  const parents = new ParentNames();
  const when = [...filters].map(([column, values]) => [column.name, values] as const);
  const toHeader = table.links.filter(({ parent }) => parent === header).slice(0, 1);
  if (header && time.path.length + customer.path.length > 0) {
    // The lines of a void invoice are void.
    for (const [column, values] of guessFilters(
      { table: header, type: usual, hasRefunds },
      remarks,
    )) {
      when.push([parents.refer({ path: toHeader, column }), values]);
    }
  }
  const [toOwner] = customer.path;
  if (toOwner && liveFilters(table).size === 0) {
    // The refund of a test payment is a test too.
    for (const [column, values] of liveFilters(toOwner.parent)) {
      when.push([parents.refer({ path: [toOwner], column }), [...values, null]]);
    }
  }
  const unit = epochUnit(time);
  const settings = {
    customer: customer.isSometimesNull
      ? { column: parents.refer(customer), default: 'guest' }
      : parents.refer(customer),
    amount: draftAmount(table, amount, remarks),
    currency: currency
      ? parents.refer(currency)
      : { value: namedCurrency ?? around.askCurrency(remarks) },
    occurred_at: unit ? { column: parents.refer(time), unit } : parents.refer(time),
    when: Object.fromEntries(
      when.map(([name, values]) => [name, values.every((one) => one === null) ? null : values]),
    ),
  };
  return {
    table,
    settings: { key, type, parents: Object.fromEntries(parents.settings), ...settings },
    remarks,
    types,
    isZoneless: time.column.type?.kind === 'timestamp',
  };
}

/** Adds to `filters` where some kinds of row must not post. */
function draftType(
  subject: Subject,
  usual: TransactionType | undefined,
  filters: Filters,
  { postedElsewhere }: Surroundings,
  remarks: Remarks,
): { setting: unknown; types: TransactionType[] } {
  const { table } = subject;
  const kind = findKind(table, roleOf(table).is === 'ledger');
  if (!kind) {
    const type = usual ?? askType(table, remarks);
    const drafted = draftFixedType(subject, type, remarks);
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
    remarks.note('type', `A ${kind.name} that is not listed here is held as a dead letter.`);
  }
  return {
    setting: { column: kind.name, values: Object.fromEntries(posting) },
    types: [...new Set(posting.map(([, type]) => type))],
  };
}
