import {
  EPOCH_UNITS,
  FIRST_YEAR,
  inferUnit,
  type Instant,
  LAST_YEAR,
  parseInstant,
  spellEpoch,
} from '@trueup/calendar';
import {
  type Amount,
  isNegative,
  magnitude,
  MAX_AMOUNT_DIGITS,
  minorUnits,
  negate,
  parseAmount,
  parseCurrency,
  shiftPoint,
} from '@trueup/money';
import { type Fields, quoted, type Reason, type Rejection } from './rejection';
import type { Meaning, TransactionType } from './source-mapping';

/** What a row adds to the books. `amount` is its signed effect on what the customer owes. */
export interface Posting {
  type: TransactionType;
  customerId: string;
  amount: Amount;
  currency: string;
  occurredAt: Instant;
}

/** A rejected row, with as much as is known of the balance that it would touch. */
export interface Hold extends Rejection {
  customerId?: string;
  currency?: string;
}

/** Keeps an id within what a B-tree entry can hold. */
export const MAX_ID_BYTES = 2_000;

export const fitsIndex = (id: string): boolean =>
  id.length * 3 <= MAX_ID_BYTES || Buffer.byteLength(id) <= MAX_ID_BYTES;

const isRejection = (value: unknown): value is Rejection =>
  typeof value === 'object' && value !== null;

/** A row's posting, null if the mapping leaves the row out, or the rule that it breaks. */
export function postRow(meaning: Meaning, fields: Fields): Posting | Hold | null {
  let unknown: Rejection | undefined;
  for (const column in meaning.when) {
    const value = field(fields, column);
    if (isRejection(value)) unknown = value;
    else if (!meaning.when[column]?.includes(value)) return null;
  }

  const customerId = readCustomer(meaning, fields);
  const currency = readCurrency(meaning, fields);
  const hold = (rejection: Rejection): Hold => ({
    ...rejection,
    customerId: isRejection(customerId) ? undefined : customerId,
    currency: isRejection(currency) ? undefined : currency,
  });
  if (unknown) return hold(unknown);
  if (isRejection(customerId)) return hold(customerId);
  if (isRejection(currency)) return hold(currency);

  const type = readType(meaning, fields);
  if (isRejection(type)) return hold(type);
  const amount = readEffect(meaning, fields, type, currency);
  if (isRejection(amount)) return hold(amount);
  const occurredAt = readTime(meaning, fields);
  if (isRejection(occurredAt)) return hold(occurredAt);
  return { type, customerId, amount, currency, occurredAt };
}

function field(fields: Fields, column: string): string | null | Rejection {
  const value = Object.hasOwn(fields, column) ? fields[column] : undefined;
  if (value !== undefined) return value;
  const detail = `No change seen so far carried the value of ${column}. Run: trueup reconcile --all --repair`;
  return { reason: 'value_unavailable', detail };
}

function required(fields: Fields, column: string, reason: Reason): string | Rejection {
  const detail = 'is NULL. Correct the row, or leave such rows out with "when".';
  return field(fields, column) ?? { reason, detail: `${column} ${detail}` };
}

function readCustomer({ customer }: Meaning, fields: Fields): string | Rejection {
  const id = field(fields, customer.column) ?? customer.default;
  if (id === undefined) {
    const detail = `${customer.column} is NULL. Correct the row, or map "customer" with a default.`;
    return { reason: 'customer_missing', detail };
  }
  if (isRejection(id) || fitsIndex(id)) return id;
  const detail = `${customer.column} is over ${MAX_ID_BYTES} bytes. Map a column that holds an id.`;
  return { reason: 'customer_too_long', detail };
}

function readCurrency({ currency }: Meaning, fields: Fields): string | Rejection {
  if ('value' in currency) return currency.value;
  const text = required(fields, currency.column, 'currency_missing');
  if (isRejection(text)) return text;
  return (
    parseCurrency(text) ?? {
      reason: 'currency_unknown',
      detail: `${currency.column} is ${quoted(text)}, which is no ISO 4217 code. Correct the row.`,
    }
  );
}

function readType({ type }: Meaning, fields: Fields): TransactionType | Rejection {
  if ('value' in type) return type.value;
  const text = required(fields, type.column, 'type_unknown');
  if (isRejection(text)) return text;
  return (
    (Object.hasOwn(type.values, text) ? type.values[text] : undefined) ?? {
      reason: 'type_unknown',
      detail: `${type.column} is ${quoted(text)}. Add it to "type.values", or leave such rows out with "when".`,
    }
  );
}

function readEffect(
  { amount: { column, unit } }: Meaning,
  fields: Fields,
  type: TransactionType,
  currency: string,
): Amount | Rejection {
  const text = required(fields, column, 'amount_missing');
  if (isRejection(text)) return text;
  const stated = parseAmount(text);
  if (stated === undefined) {
    const detail = `${column} is ${quoted(text)}, not a finite number of up to ${MAX_AMOUNT_DIGITS} digits. Correct the row.`;
    return { reason: 'amount_invalid', detail };
  }
  const amount = unit === 'minor' ? shiftPoint(stated, minorUnits().get(currency) ?? 0) : stated;

  if (type === 'REFUND' || type === 'CHARGEBACK') return magnitude(amount);
  if (type !== 'PAYMENT') return amount;
  if (!isNegative(amount)) return negate(amount);
  const detail = `${column} is ${stated}, and a payment cannot be negative. Correct the row, or map it as a REFUND.`;
  return { reason: 'payment_negative', detail };
}

const INTEGER = /^-?\d{1,20}$/;

function readTime({ occurredAt, timezone }: Meaning, fields: Fields): Instant | Rejection {
  const text = required(fields, occurredAt.column, 'time_missing');
  if (isRejection(text)) return text;

  let instant = parseInstant(text, timezone);
  if (instant === undefined && INTEGER.test(text)) {
    const unit = occurredAt.unit ?? inferUnit(BigInt(text), EPOCH_UNITS);
    if (unit === undefined) {
      const detail = `${occurredAt.column} is ${text}, a plausible time in no unit. Correct the row, or set "occurred_at.unit".`;
      return { reason: 'time_ambiguous', detail };
    }
    instant = parseInstant(spellEpoch(BigInt(text), unit) ?? '', 'UTC');
  }
  return (
    instant ?? {
      reason: 'time_invalid',
      detail: `${occurredAt.column} is ${quoted(text)}, not a time from ${FIRST_YEAR} to ${LAST_YEAR}. Correct the row.`,
    }
  );
}
