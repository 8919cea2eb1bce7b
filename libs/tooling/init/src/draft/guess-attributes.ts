import type { TransactionType } from '@trueup/mapping';
import { holdsIdentity, isInteger, isNumber, isText, type Table } from '../catalog/catalog';
import { anyOf, stemOf } from '../catalog/words';
import type { AmountColumns } from './guess-amount';
import { roleOf } from './table-role';

/** Columns that reports can use. None is free text, which might hold personal data. */
const OF_PAYMENTS = Object.entries({
  status: anyOf('status state'),
  provider: anyOf('provider gateway processor', '^(payment)?%$'),
  payment_method: anyOf('paymentmethod paymentmethodtype method'),
  decline_reason: anyOf('declinereason declinecode failurecode'),
});
const TAX = anyOf('tax vat', '^(total)?%(amount|total)?(cent|minor)?$');

export function guessAttributes(
  table: Table,
  amount: AmountColumns,
  types: TransactionType[],
): Record<string, string> {
  const named = (pattern: RegExp) => table.columns.filter(({ name }) => pattern.test(stemOf(name)));
  const found = (types.includes('PAYMENT') ? OF_PAYMENTS : []).map(
    ([attribute, pattern]) => [attribute, named(pattern).find(isText)] as const,
  );

  // Only a total is sure to include its tax.
  const isTotal = /total|gross/.test(stemOf(amount.column.name)) && amount.isClear;
  const tax = named(TAX).find(
    (one) => isNumber(one) && isInteger(one) === isInteger(amount.column),
  );
  const payment = table.links.find((link) => {
    const role = roleOf(link.parent);
    const isPayment = role.is === 'document' && role.type === 'PAYMENT';
    return isPayment && link.columns.size === 1 && holdsIdentity(link);
  });
  found.push(['tax', isTotal ? tax : undefined]);
  found.push(['payment', types.includes('REFUND') ? payment?.via : undefined]);
  return Object.fromEntries(
    found.flatMap(([name, column]) => (column ? [[name, column.name]] : [])),
  );
}
