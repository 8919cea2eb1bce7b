import { acceptedPayment } from './attempt-payment';
import { ChangeSet, type RowChange } from './change-set';
import { type Currency, localPriceMinor, toDecimal } from './currencies';
import type { Random } from './random';
import type { Customer, Payment } from './rows';

const LEAST_MISSED_CENTS = 500_000n;
/** A hundred times the usual tolerance, so that the day's later traffic does not soon dilute it. */
const MISSED_PERCENT_OF_TURNOVER = 10n;

export interface DriftMaterial {
  nowMs: number;
  /** Each makes one missed payment. */
  payers: Pick<Customer, 'id' | 'currency'>[];
  /** Unrefunded payments: the first is edited and the second deleted. */
  recentPayments: Payment[];
  /** Today's payments plus its refunds, which bound its net revenue from both sides. */
  turnoverMinor: Partial<Record<Currency, bigint>>;
}

export interface MissedChange {
  change: RowChange;
  what: string;
}

export function planDrift(random: Random, material: DriftMaterial): MissedChange[] {
  const { nowMs, payers, recentPayments, turnoverMinor } = material;
  const [edited, deleted] = recentPayments;
  const books = new ChangeSet();
  const descriptions: string[] = [];

  for (const { id, currency } of payers) {
    const cents = random.bigBetween(LEAST_MISSED_CENTS, 2n * LEAST_MISSED_CENTS);
    const shareMinor = ((turnoverMinor[currency] ?? 0n) * MISSED_PERCENT_OF_TURNOVER) / 100n;
    // The missed delete errs the other way, and must not cancel this out.
    const offsetMinor = deleted?.currency === currency ? deleted.amount_minor : 0n;
    const amount_minor = localPriceMinor(cents, currency) + shareMinor + offsetMinor;
    const debt = { customer_id: id, invoice_id: null, amount_minor, currency };
    books.insert('payments', acceptedPayment(random, debt, nowMs));
    descriptions.push(`a new payment of ${inWords(amount_minor, currency)}`);
  }
  if (edited) {
    const { amount_minor: fromMinor, currency } = edited;
    const toMinor = fromMinor * 2n;
    books.update('payments', edited, { amount_minor: toMinor, refundable_minor: toMinor });
    descriptions.push(
      `a payment raised from ${inWords(fromMinor, currency)} to ${inWords(toMinor, currency)}`,
    );
  }
  if (deleted) {
    books.delete('payments', deleted);
    descriptions.push(`a deleted payment of ${inWords(deleted.amount_minor, deleted.currency)}`);
  }
  return books.changes.map((change, index) => ({ change, what: descriptions[index] ?? '' }));
}

function inWords(minor: bigint, currency: Currency): string {
  return `${toDecimal(minor, currency)} ${currency}`;
}
