import {
  EPOCH_UNITS,
  FIRST_YEAR,
  inferUnit,
  type Instant,
  LAST_YEAR,
  parseInstant,
  formatEpoch,
} from '@trueup/calendar';
import {
  type Amount,
  isNegative,
  MAX_AMOUNT_DIGITS,
  minorUnits,
  multiply,
  parseAmount,
  parseCurrency,
  shiftPoint,
} from '@trueup/money';
import { requiredColumns } from './columns';
import { type Fields, isRejection, quoted, type Reason, type Rejection } from './rejection';
import { fitsIndex, MAX_ID_BYTES } from './row-key';
import type { Meaning, TableMeaning, TransactionType } from './source-mapping';

export function field(fields: Fields, column: string): string | null | Rejection {
  const value = Object.hasOwn(fields, column) ? fields[column] : undefined;
  if (value !== undefined) return value;
  const detail = `No change seen so far carried the value of ${column}. Run: trueup reconcile --all --repair`;
  return { reason: 'value_unavailable', detail };
}

function required(fields: Fields, column: string, reason: Reason): string | Rejection {
  const detail = 'is NULL. Correct the row, or leave such rows out with "when".';
  return field(fields, column) ?? { reason, detail: `${column} ${detail}` };
}

export const lacksRequired = (meaning: Meaning, fields: Fields): boolean =>
  requiredColumns(meaning).some((column) => fields[column] === null);

/** Whether the row passes `when`, or why that cannot be told. */
export function readFilter({ when }: TableMeaning, fields: Fields): boolean | Rejection {
  let unknown: Rejection | undefined;
  for (const column in when) {
    const value = field(fields, column);
    if (isRejection(value)) unknown = value;
    else if (!when[column]?.includes(value)) return false;
  }
  return unknown ?? true;
}

export function readCustomer(customer: Meaning['customer'], fields: Fields): string | Rejection {
  const id = field(fields, customer.column) ?? customer.default;
  if (id === undefined) {
    const detail = `${customer.column} is NULL. Correct the row, or map "customer" with a default.`;
    return { reason: 'customer_missing', detail };
  }
  if (isRejection(id) || fitsIndex(id)) return id;
  const detail = `${customer.column} is over ${MAX_ID_BYTES} bytes. Map a column that holds an id.`;
  return { reason: 'customer_too_long', detail };
}

export function readCurrency({ currency, waives }: Meaning, fields: Fields): string | Rejection {
  if ('value' in currency) return currency.value;
  const text = required(fields, currency.column, 'currency_missing');
  if (isRejection(text)) return text;
  const code = parseCurrency(text);
  if (code !== undefined) return code;
  if (waives?.includes('currency_unknown')) return asCode(text);
  const detail = `${currency.column} is ${quoted(text)}, which is no ISO 4217 code. Correct the row.`;
  return { reason: 'currency_unknown', detail };
}

/** Text that stands for a currency, such as "usdt", just as the reconciler's SQL writes it. */
function asCode(text: string): string {
  const start = /^ *(.{0,20})/su.exec(text.replace(/(?<! ) +$/, ''))?.[1] ?? '';
  return start.replace(/[a-z]/g, (letter) => letter.toUpperCase());
}

export function readType(
  { type }: Meaning,
  fields: Fields,
  amount: Amount | Rejection,
): TransactionType | Rejection {
  if ('value' in type) {
    return type.ifNegative && !isRejection(amount) && isNegative(amount)
      ? type.ifNegative
      : type.value;
  }
  const text = required(fields, type.column, 'type_unknown');
  if (isRejection(text)) return text;
  return (
    (Object.hasOwn(type.values, text) ? type.values[text] : undefined) ?? {
      reason: 'type_unknown',
      detail: `${type.column} is ${quoted(text)}. Add it to "type.values", or leave such rows out with "when".`,
    }
  );
}

export function readNumber(fields: Fields, column: string): Amount | Rejection {
  const text = required(fields, column, 'amount_missing');
  if (isRejection(text)) return text;
  return (
    parseAmount(text) ?? {
      reason: 'amount_invalid',
      detail: `${column} is ${quoted(text)}, not a finite number of up to ${MAX_AMOUNT_DIGITS} digits. Correct the row.`,
    }
  );
}

/** In major units, with the source's sign. */
export function readAmount(
  { column, times, unit }: Meaning['amount'],
  fields: Fields,
  currency: string,
): Amount | Rejection {
  let stated = readNumber(fields, column);
  if (isRejection(stated)) return stated;
  if (times !== undefined) {
    const factor = readNumber(fields, times);
    if (isRejection(factor)) return factor;
    stated = multiply(stated, factor);
  }
  return unit === 'minor' ? shiftPoint(stated, minorUnits().get(currency) ?? 2) : stated;
}

const INTEGER = /^-?\d{1,20}$/;

export function readTime(
  { column, unit: statedUnit }: Meaning['occurredAt'],
  fields: Fields,
  timezone: string,
): Instant | Rejection {
  const text = required(fields, column, 'time_missing');
  if (isRejection(text)) return text;

  let instant = parseInstant(text, timezone);
  if (instant === undefined && INTEGER.test(text)) {
    const unit = statedUnit ?? inferUnit(BigInt(text), EPOCH_UNITS);
    if (unit === undefined) {
      const detail = `${column} is ${text}, a plausible time in no unit. Correct the row, or set "occurred_at.unit".`;
      return { reason: 'time_ambiguous', detail };
    }
    instant = parseInstant(formatEpoch(BigInt(text), unit) ?? '', 'UTC');
  }
  return (
    instant ?? {
      reason: 'time_invalid',
      detail: `${column} is ${quoted(text)}, not a time from ${FIRST_YEAR} to ${LAST_YEAR}. Correct the row.`,
    }
  );
}
