import type { Instant } from '@trueup/calendar';
import type { Amount } from '@trueup/money';
import { effectOf } from './effect-of';
import {
  readAmount,
  readCurrency,
  readCustomer,
  readFilter,
  readTime,
  readType,
} from './read-values';
import { type Fields, usable } from './rejection';
import { holdsMoney, type TableMeaning, type TransactionType } from './source-mapping';

/** As much as can be read of a row, whether it posts or not: a decline, a customer, a page view. */
export interface RowDetails {
  type?: TransactionType;
  currency?: string;
  /** The effect that it has, or would have if it posted. */
  amount?: Amount;
  customerId?: string;
  occurredAt?: Instant;
  authorizedAt?: Instant;
  completedAt?: Instant;
  /** VIEW or ORDER, for a row of activity that passes its filter. */
  activity?: string;
  /** As text, by name. One that is NULL or unreadable is left out. */
  attributes: Record<string, string>;
}

export const keepsDetails = ({ attributes, activity }: TableMeaning): boolean =>
  attributes !== undefined || activity !== undefined;

export function describeRow(meaning: TableMeaning, key: string, fields: Fields): RowDetails {
  const { customer, occurredAt, attributes = {}, describes, timezone } = meaning;
  const timeIn = (column: string | undefined) =>
    column === undefined
      ? undefined
      : usable(readTime({ column, unit: occurredAt?.unit }, fields, timezone));
  const authorizedAt = timeIn(attributes.authorized_at);
  const completedAt = timeIn(attributes.completed_at);
  const ownId = describes === 'customer' ? key : undefined;
  return {
    ...readMoney(meaning, fields),
    customerId: customer ? usable(readCustomer(customer, fields)) : ownId,
    // A decline often lacks the time that a payment is posted at.
    occurredAt: timeIn(occurredAt?.column) ?? completedAt ?? authorizedAt,
    authorizedAt,
    completedAt,
    activity: readActivity(meaning, fields),
    attributes: Object.fromEntries(
      Object.entries(attributes).flatMap(([name, column]) => {
        const value = fields[column];
        return typeof value === 'string' ? [[name, value]] : [];
      }),
    ),
  };
}

function readMoney(meaning: TableMeaning, fields: Fields): Partial<RowDetails> {
  if (!holdsMoney(meaning)) return {};
  const currency = usable(readCurrency(meaning, fields));
  const stated = readAmount(meaning.amount, fields, currency ?? '');
  const type = usable(readType(meaning, fields, stated));
  const amount = usable(stated);
  return {
    type,
    currency,
    amount: currency && type && amount ? effectOf(meaning, type, amount) : undefined,
  };
}

function readActivity(meaning: TableMeaning, fields: Fields): string | undefined {
  const { activity } = meaning;
  if (!activity || readFilter(meaning, fields) !== true) return undefined;
  const value = fields[activity.column];
  return typeof value === 'string' && Object.hasOwn(activity.values, value)
    ? activity.values[value]
    : undefined;
}
