import { isNegative, isZero, negate } from '@trueup/money';
import { effectOf } from './effect-of';
import type { Hold, Posting } from './posting';
import {
  lacksRequired,
  readAmount,
  readCurrency,
  readCustomer,
  readFilter,
  readNumber,
  readTime,
  readType,
} from './read-values';
import { type Fields, isRejection, type Rejection, usable } from './rejection';
import { runChecks } from './run-checks';
import { holdsMoney, type Meaning, type TableMeaning } from './source-mapping';

/** A row's posting, null if the mapping leaves the row out, or the rule that it breaks. */
export function postRow(meaning: TableMeaning, fields: Fields): Posting | Hold | null {
  if (!holdsMoney(meaning)) return null;
  const passes = readFilter(meaning, fields);
  if (!passes) return null;
  const { holds, waives } = meaning;
  if (waives?.includes('required_fields') && lacksRequired(meaning, fields)) return null;

  const customerId = readCustomer(meaning.customer, fields);
  const currency = readCurrency(meaning, fields);
  const hold = (rejection: Rejection): Hold => ({
    ...rejection,
    customerId: usable(customerId),
    currency: usable(currency),
  });
  if (isRejection(passes)) return hold(passes);
  if (isRejection(customerId)) return hold(customerId);
  if (isRejection(currency)) return hold(currency);

  const stated = readAmount(meaning.amount, fields, currency);
  const type = readType(meaning, fields, stated);
  if (isRejection(type)) return hold(type);
  if (isRejection(stated)) return hold(stated);
  const amount = effectOf(meaning, type, stated);
  if (type === 'PAYMENT' && isNegative(negate(amount)) && !waives?.includes('payment_negative')) {
    const detail = `${meaning.amount.column} is ${stated}, and a payment cannot be negative. Correct the row, or map it with "type.if_negative" or "amount.negate".`;
    return hold({ reason: 'payment_negative', detail });
  }
  const occurredAt = readTime(meaning.occurredAt, fields, meaning.timezone);
  if (isRejection(occurredAt)) return hold(occurredAt);

  const posting = { type, customerId, amount, currency, occurredAt };
  const breach = holds && runChecks(holds, meaning, fields, posting)[0];
  if (breach) return hold(breach);
  return meaning.attributes ? withTaxAndRate(posting, meaning, fields) : posting;
}

/** These belong to one version of the row, so history keeps them. A bad one holds no money up. */
function withTaxAndRate(posting: Posting, meaning: Meaning, fields: Fields): Posting {
  const { attributes, amount } = meaning;
  if (attributes?.tax !== undefined) {
    const column = { column: attributes.tax, unit: amount.unit };
    const tax = usable(readAmount(column, fields, posting.currency));
    if (tax) posting.tax = effectOf(meaning, posting.type, tax);
  }
  if (attributes?.rate !== undefined) {
    const rate = usable(readNumber(fields, attributes.rate));
    if (rate && !isNegative(rate) && !isZero(rate)) posting.rate = rate;
  }
  return posting;
}
