import { eventOn, type Scene } from './business-event';
import type { Payment, Refund } from './rows';

const PAID = { table: 'payments', among: 'recent', status: 'succeeded' } as const;
const ANY_REFUND = { table: 'refunds', among: 'all' } as const;
const REFUND_REASONS = ['requested_by_customer', 'service_outage', 'billing_error'] as const;
const CHARGEBACK_REASONS = ['fraudulent', 'unrecognized', 'not_as_described'] as const;

export const REFUND_EVENTS = [
  eventOn(PAID, 40, (scene, payment) => {
    const { random } = scene;
    const percent = random.chance(35) ? 100n : random.bigBetween(10n, 80n);
    giveBack(scene, payment, {
      kind: 'refund',
      amount: (payment.refundable_minor * percent) / 100n,
      reason: random.pick(REFUND_REASONS),
    });
  }),
  eventOn({ ...PAID, among: 'all' }, 7, (scene, payment) => {
    giveBack(scene, payment, {
      kind: 'chargeback',
      amount: payment.refundable_minor,
      reason: scene.random.pick(CHARGEBACK_REASONS),
    });
  }),
  // A refund only ever shrinks, so it stays within its payment without a look at that row.
  eventOn(ANY_REFUND, 2, ({ books, random }, refund) => {
    const amount = (refund.amount * random.bigBetween(50n, 95n)) / 100n;
    if (amount > 0n) books.update('refunds', refund, { amount });
  }),
  eventOn(ANY_REFUND, 2, ({ books }, refund) => books.delete('refunds', refund)),
];

function giveBack(
  { books, nowMs }: Scene,
  payment: Payment,
  refund: Pick<Refund, 'kind' | 'amount' | 'reason'>,
): void {
  if (refund.amount <= 0n) return;
  books.update('payments', payment, { refundable_minor: payment.refundable_minor - refund.amount });
  books.insert('refunds', {
    customer_id: payment.customer_id,
    payment_id: payment.id,
    ...refund,
    currency: payment.currency,
    refunded_at: Math.max(nowMs, payment.completed_at),
  });
}
