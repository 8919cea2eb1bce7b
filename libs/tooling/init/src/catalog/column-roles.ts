import { type Column, isInteger, isMoment, isNumber, isText } from './catalog';
import { anyOf, referentOf, stemOf, wordsOf } from './words';

// What a column's name and type say that it is for.

const STATUS = anyOf('status state statuscode statusid', '%$');
// A postal address has a state too.
const NO_STATUS = /^(bill|ship|address|delivery|tax|previous|old)(?!.*status$)|^(previous|old)/;
const KIND = anyOf('kind type category direction operation action', '%(code)?$');
const CURRENCY = anyOf('currency ccy curr', '%(iso)?(code|id)?$');
const ISO_CODE = anyOf('code iso isocode iso3 iso4217 alphacode alpha3 name');
const EPOCH = anyOf('at on time timestamp ts date created epoch unix utc ms millis');
const MONEY = anyOf(
  'amount amt total price (?<!per|re|ac|des)cent(?!er|re) pence penny minor gross',
  '%',
);
const MONEY_WORD = anyOf('sum value net debit credit fee cost balance');

/** The first two name a customer wherever they stand. The rest may also be a clerk or an owner. */
export const CUSTOMER_NOUNS =
  `customer client cust payer buyer subscriber patient student donor guest
  account organization organisation org partner company tenant team workspace member user contact person
  profile owner`.split(/\s+/);

export const isStatus = (column: Column): boolean =>
  (isText(column) || isInteger(column)) &&
  STATUS.test(stemOf(column.name)) &&
  !NO_STATUS.test(stemOf(column.name));

export const isKind = (column: Column): boolean =>
  (isText(column) || isInteger(column)) && KIND.test(stemOf(column.name));

export const isCurrency = (table: string, column: Column): boolean =>
  isText(column) &&
  (CURRENCY.test(stemOf(column.name)) ||
    (stemOf(table).endsWith('currency') && ISO_CODE.test(stemOf(column.name))));

export const isEpoch = ({ name, type }: Column): boolean =>
  type?.kind === 'integer' && EPOCH.test(wordsOf(name).at(-1) ?? '');

export const isTime = (column: Column): boolean => isMoment(column) || isEpoch(column);

export function isMoney(column: Column): boolean {
  const words = wordsOf(column.name);
  if (isText(column)) return words.join() === 'amount';
  const isNamed = MONEY.test(words.join('')) || words.some((word) => MONEY_WORD.test(word));
  return isNumber(column) && isNamed && words.at(-1) !== 'id' && !isEpoch(column);
}

export const isPlainlyMoney = (column: Column): boolean =>
  isMoney(column) && MONEY.test(stemOf(column.name));

/** Its place in CUSTOMER_NOUNS, or -1. The prefix of stripe_customer_id or shop_customer is passed over. */
export function customerRank(name: string): number {
  const referent = referentOf(name);
  const exact = CUSTOMER_NOUNS.indexOf(referent);
  if (exact >= 0) return exact;
  return CUSTOMER_NOUNS.slice(0, 2).findIndex((noun) => referent.endsWith(noun));
}
