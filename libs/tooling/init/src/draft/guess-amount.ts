import type { TransactionType } from '@trueup/mapping';
import { type Column, isInteger, isNumber, type Table } from '../catalog/catalog';
import { isMoney } from '../catalog/column-roles';
import { anyOf, best, stemOf, wordsOf } from '../catalog/words';
import { currencyInName } from './guess-currency';
import { choice, type Remarks } from './remarks';

const MINOR = anyOf('cent minor pence penny subunit fractional paise', '(in)?%(unit)?');
const TOTALS =
  `grandtotal totalamount amounttotal total totalprice totalgross grosstotal grossamount
  amountgross gross totalincltax totalwithtax totaldue totalvalue linetotal extendedprice`.split(
    /\s+/,
  );
const AMOUNTS = ['amount', 'amt'];
const PARTS = anyOf(
  `tax vat fee discount shipping freight tip refunded refundable remaining outstanding balance unit
   rate percent pct count quantity qty limit debit credit micro weight point`,
);
const QUANTITY = anyOf('quantity qty unit hour seat', '^(order|item|line)?%(ordered|sold)?$');
const UNIT_PRICE = anyOf('unitprice unitamount priceeach priceperunit itemprice price rate');

export interface AmountColumns {
  column: Column;
  quantity?: Column;
  /** Its name leaves no doubt. */
  isClear: boolean;
}

/** The column that holds the whole of a row's money, or the two whose product does. */
export function findAmount(table: Table, type?: TransactionType): AmountColumns | undefined {
  const ownNoun = wordsOf(table.heirOf ?? table.table).at(-1) ?? '';
  const bare = ({ name }: Column) =>
    stemOf(name)
      .replace(MINOR, '')
      .replace(currencyInName(name)?.toLowerCase() ?? '', '');
  // A payment's amount is what was paid. An invoice's may be before tax.
  const names =
    type === 'CHARGE'
      ? [...TOTALS, ...AMOUNTS]
      : [...AMOUNTS, ...TOTALS, 'amountpaid', 'paidamount', 'value', 'sum', ''];
  const rankOf = (column: Column) =>
    [bare(column), bare(column).replace(ownNoun, '')]
      .map((stem) => names.indexOf(stem))
      .find((rank) => rank >= 0);

  const money = table.columns.filter(isMoney);
  const named = money.filter((column) => rankOf(column) !== undefined);
  const clear = best(named, (column) => [rankOf(column) ?? 0]);
  if (clear) return { column: clear, isClear: true };

  const numbers = table.columns.filter(isNumber);
  const quantity = numbers.find(({ name }) => QUANTITY.test(stemOf(name)));
  const prices = numbers.filter((column) => UNIT_PRICE.test(bare(column)));
  const price = best(prices, (column) => [!bare(column).startsWith('unit')]);
  if (quantity && price) return { column: price, quantity, isClear: true };

  const wholes = money.filter(({ name }) => !wordsOf(name).some((word) => PARTS.test(word)));
  const column = best(wholes, (one) => [/paid|net|sub/.test(bare(one))]);
  return column && { column, isClear: false };
}

/** For a table whose columns' names are no help, as in another language. */
export function anyNumber(table: Table): AmountColumns | undefined {
  const column = table.columns.find(
    (one) =>
      isNumber(one) && !isInteger(one) && !wordsOf(one.name).some((word) => PARTS.test(word)),
  );
  return column && { column, isClear: false };
}

export function draftAmount(
  table: Table,
  found: AmountColumns,
  negate: string[],
  remarks: Remarks,
): unknown {
  const { quantity, isClear } = found;
  const money = table.columns.filter(isMoney);
  const choices = table.columns.filter((one) => isMoney(one) || (isNumber(one) && !isInteger(one)));
  const name = isClear
    ? found.column.name
    : remarks.ask('amount', {
        id: `${table.name} amount`,
        text: `Which column of ${table.name} holds a row's whole amount?`,
        suggested: found.column.name,
        ...choice(choices.map((one) => one.name)),
      });
  const column = choices.find((one) => one.name === name) ?? found.column;

  const others = money.filter((one) => one !== column).map((one) => one.name);
  if (others.length > 0) remarks.note('amount', `Not counted: ${others.join(', ')}.`);
  const extra = quantity && table.columns.find((one) => /discount|tax|vat/.test(stemOf(one.name)));
  if (extra) remarks.check('amount', `The product leaves out ${extra.name}.`);

  if (negate.length > 0)
    remarks.note('amount', `The table keeps ${negate.join(' and ')} rows with the other sign.`);
  const setting = {
    ...(quantity ? { column: quantity.name, times: name } : { column: name }),
    ...(unitOf(table, column, remarks) === 'minor' && { unit: 'minor' }),
    ...(negate.length > 0 && { negate }),
  };
  return Object.keys(setting).length > 1 ? setting : name;
}

function unitOf(table: Table, column: Column, remarks: Remarks): string {
  if (MINOR.test(stemOf(column.name))) return 'minor';
  if (!isInteger(column)) return 'major';
  return remarks.ask('amount', {
    id: `${table.schema} unit`,
    text: 'Are whole-number amounts in minor units (1999 is 19.99 USD), or in major ones?',
    suggested: 'minor',
    ...choice(['minor', 'major']),
  });
}
