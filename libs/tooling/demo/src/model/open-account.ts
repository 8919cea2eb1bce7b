import type { Scene } from './business-event';
import { type Currency, localPriceMinor } from './currencies';
import type { Random } from './random';
import type { Subscription } from './rows';

const FIRST_NAMES = ['Aiko', 'Amir', 'Chloé', 'Dana', 'Jonas', 'Maya', 'Noor', 'Tom'] as const;
const LAST_NAMES = ['Haddad', 'Ito', 'Martin', 'Novak', 'Okafor', 'Silva', 'Weber'] as const;
const MARKETS = [
  { weight: 42, currency: 'USD' },
  { weight: 23, currency: 'EUR' },
  { weight: 18, currency: 'GBP' },
  { weight: 10, currency: 'JPY' },
  { weight: 7, currency: 'KWD' },
] as const;
const PLANS = [
  { weight: 50, name: 'starter', seatCents: 999n, mostSeats: 2 },
  { weight: 35, name: 'team', seatCents: 2_450n, mostSeats: 6 },
  { weight: 13, name: 'business', seatCents: 4_900n, mostSeats: 12 },
  { weight: 2, name: 'enterprise', seatCents: 9_900n, mostSeats: 40 },
] as const;

export const TIERS = [
  { weight: 75, name: 'standard' },
  { weight: 20, name: 'silver' },
  { weight: 5, name: 'gold' },
] as const;

/** A new customer with a subscription that has not been billed yet. */
export function openAccount(scene: Pick<Scene, 'random' | 'books' | 'nowMs'>): Subscription {
  const { random, books, nowMs } = scene;
  const { currency } = random.weighted(MARKETS);
  const lastName = random.pick(LAST_NAMES);
  const customer = books.insert('customers', {
    name: `${random.pick(FIRST_NAMES)} ${lastName}`,
    email: `${lastName.toLowerCase()}${random.between(1, 999_999)}@example.com`,
    tier: random.weighted(TIERS).name,
    currency,
    created_at: nowMs,
  });
  return books.insert('subscriptions', {
    customer_id: customer.id,
    ...choosePlan(random, currency),
    status: 'active',
    currency,
    started_at: nowMs,
    renewed_at: null,
  });
}

export function choosePlan(
  random: Random,
  currency: Currency,
): Pick<Subscription, 'plan' | 'seats' | 'price'> {
  const { name, seatCents, mostSeats } = random.weighted(PLANS);
  const seats = random.between(1, mostSeats);
  return { plan: name, seats, price: localPriceMinor(seatCents, currency) * BigInt(seats) };
}
