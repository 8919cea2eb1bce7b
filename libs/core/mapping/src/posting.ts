import type { Instant } from '@trueup/calendar';
import type { Amount } from '@trueup/money';
import type { Rejection } from './rejection';
import type { TransactionType } from './source-mapping';

/** What a row adds to the books. `amount` is its signed effect on what the customer owes. */
export interface Posting {
  type: TransactionType;
  customerId: string;
  amount: Amount;
  currency: string;
  occurredAt: Instant;
  /** The part of the amount that is tax, signed as the amount is. */
  tax?: Amount;
  /** The row's own exchange rate: units of the reporting currency for one of its own. */
  rate?: Amount;
}

/** A rejected row, with as much as is known of the balance that it would touch. */
export interface Hold extends Rejection {
  customerId?: string;
  currency?: string;
}
