import {
  type ColumnUse,
  columnUses,
  type Fields,
  isPassedOn,
  joinKey,
  type Meanings,
  parentColumn,
  type Rejection,
  type TableMeaning,
} from '@trueup/mapping';
import { cutCardNumbers, lastFour } from './card-numbers';
import { isHashed, type PrivacyKey } from './privacy-key';

/** These say how a transaction went, and nothing of who made it, so an erasure keeps them. */
const OF_THE_TRANSACTION = ['payment_method', 'status', 'decline_reason'];

const NAMES_AN_ID = /(?:^|[_.\s])(?:id|ID|Id|key|uuid)$|[a-z](?:Id|ID)$/;

/** Not NULL, so that a rule which requires the value holds no money back once it is gone. */
const ERASED: Rejection = { reason: 'value_erased', detail: 'The customer was erased.' };

export const isSensitive = ({ personal, cards }: TableMeaning): boolean =>
  personal !== undefined || cards !== undefined;

/** Who a row is about: the values of these columns, or the default where they are NULL. */
interface Owner {
  columns: string[];
  default?: string;
}

/** What may be stored of one table's values. */
export class TablePolicy {
  readonly owner: Owner | undefined;
  private readonly treatments = new Map<string, (text: string) => string>();
  private readonly erasable: string[] = [];

  constructor(
    table: string,
    readonly meaning: TableMeaning,
    meanings: Meanings,
    key: PrivacyKey | undefined,
  ) {
    this.owner = ownerIn(table, meaning, meanings);
    const isOfTransaction = ({ table: user, attribute = '' }: ColumnUse) =>
      OF_THE_TRANSACTION.includes(attribute) &&
      meanings.get(user)?.meaning.describes !== 'customer';

    for (const [column, uses] of columnUses(table, meanings)) {
      if (!uses.every(isPassedOn)) continue;
      const [isPersonal, isCard] = [meaning.personal, meaning.cards].map((marked) =>
        marked?.includes(column),
      );
      const isId = [column, ...uses.map(({ attribute = '' }) => attribute)].some((name) =>
        NAMES_AN_ID.test(name),
      );
      if (isPersonal) this.treatments.set(column, (text) => key?.hash(text) ?? '');
      else if (isCard) this.treatments.set(column, lastFour);
      else if (!isId) this.treatments.set(column, cutCardNumbers);
      if (isPersonal || isCard || !uses.every(isOfTransaction)) this.erasable.push(column);
    }
  }

  /** With personal values hashed and card numbers cut. Doing it twice changes nothing. */
  conceal(fields: Fields): Fields {
    let concealed = fields;
    for (const [column, treat] of this.treatments) {
      const value = fields[column];
      if (!value || (typeof value === 'string' && isHashed(value))) continue;
      const treated = typeof value === 'string' ? treat(value) : unquoted(column, value);
      if (treated === value) continue;
      if (concealed === fields) concealed = { ...fields };
      concealed[column] = treated;
    }
    return concealed;
  }

  get isErasable(): boolean {
    return this.owner !== undefined && this.erasable.length > 0;
  }

  ownerOf(fields: Fields): string | undefined {
    const values = this.owner?.columns.map((column) => fields[column]);
    if (values?.every((value) => typeof value === 'string')) return joinKey(values);
    return values?.[0] === null ? this.owner?.default : undefined;
  }

  /** What an erasure puts in place of these values. */
  erasedIn(fields: Fields): Fields {
    const present = this.erasable.filter((column) => fields[column]);
    return Object.fromEntries(present.map((column) => [column, ERASED]));
  }
}

/** Why a value could not be read, without the value, which the decoder may have quoted. */
function unquoted(column: string, rejection: Rejection): Rejection {
  if (rejection.reason === 'value_erased' || rejection.reason === 'value_unavailable')
    return rejection;
  return { ...rejection, detail: `${column} could not be read. Check the source's hints.` };
}

/** A parent with no mapping of its own is about the customer that its children find through it. */
function ownerIn(table: string, meaning: TableMeaning, meanings: Meanings): Owner | undefined {
  const { customer, describes, key } = meaning;
  if (customer) return { columns: [customer.column], default: customer.default };
  if (describes === 'customer') return { columns: key };
  for (const { meaning: child } of meanings.values()) {
    if (!child.customer) continue;
    const { column } = child.customer;
    const inherited = parentColumn(child, column);
    if (inherited?.parent.table === table) return { columns: [inherited.column] };
    const isNamedByCustomer = child.parents?.some(
      (parent) => parent.table === table && parent.via.join() === column,
    );
    if (isNamedByCustomer) return { columns: key };
  }
  return undefined;
}
