import type { Scene } from './business-event';
import type { Random } from './random';
import type { Payment } from './rows';

const DECLINE_PERCENT = 7;
const MERCHANTS = ['web-store', 'mobile-app', 'marketplace', 'direct-sales'] as const;
const PROVIDERS = ['stripe', 'adyen', 'braintree'] as const;
const DECLINE_REASONS = [
  { weight: 50, name: 'insufficient_funds' },
  { weight: 25, name: 'do_not_honor' },
  { weight: 15, name: 'authentication_failed' },
  { weight: 10, name: 'suspected_fraud' },
] as const;
const METHODS = [
  { weight: 70, name: 'card', usualLatencyMs: 900 },
  { weight: 20, name: 'wallet', usualLatencyMs: 400 },
  { weight: 10, name: 'bank_transfer', usualLatencyMs: 8_000 },
] as const;

type Debt = Pick<Payment, 'customer_id' | 'invoice_id' | 'amount_minor' | 'currency'>;

/** Records one try at collecting a debt, and says whether it was paid. */
export function attemptPayment({ random, books, nowMs }: Scene, debt: Debt): boolean {
  const paid = !random.chance(DECLINE_PERCENT);
  const payment = paid ? acceptedPayment(random, debt, nowMs) : declined(random, debt, nowMs);
  books.insert('payments', payment);
  return paid;
}

export function acceptedPayment(random: Random, debt: Debt, nowMs: number): Omit<Payment, 'id'> {
  const { name, usualLatencyMs } = random.weighted(METHODS);
  const slowness = random.chance(3) ? 10 : 1;
  return {
    ...debt,
    status: 'succeeded',
    refundable_minor: debt.amount_minor,
    merchant: random.pick(MERCHANTS),
    provider: random.pick(PROVIDERS),
    payment_method: name,
    decline_reason: null,
    risk_score: random.between(0, 60),
    authorized_at: nowMs - slowness * random.between(usualLatencyMs / 2, usualLatencyMs * 2),
    completed_at: nowMs,
  };
}

function declined(random: Random, debt: Debt, nowMs: number): Omit<Payment, 'id'> {
  const reason = random.weighted(DECLINE_REASONS).name;
  return {
    ...acceptedPayment(random, debt, nowMs),
    status: 'declined',
    refundable_minor: 0n,
    decline_reason: reason,
    risk_score: random.between(reason === 'suspected_fraud' ? 85 : 10, 99),
    authorized_at: null,
  };
}
