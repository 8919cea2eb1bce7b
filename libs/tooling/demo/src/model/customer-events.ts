import { attemptPayment } from './attempt-payment';
import { backdate, eventOn, type Scene } from './business-event';
import { localPriceMinor } from './currencies';
import { TIERS } from './open-account';
import type { Customer, Transaction, Visit } from './rows';

const ANYONE = { table: 'customers', among: 'all' } as const;
const BUSIEST = { table: 'customers', among: 'busiest' } as const;

const EXTRAS = [
  { weight: 60, name: 'Usage top-up', leastCents: 200n, mostCents: 6_000n },
  { weight: 30, name: 'Extra storage', leastCents: 500n, mostCents: 12_000n },
  { weight: 9, name: 'Priority support', leastCents: 5_000n, mostCents: 25_000n },
  { weight: 1, name: 'Training day', leastCents: 60_000n, mostCents: 150_000n },
] as const;

export const CUSTOMER_EVENTS = [
  eventOn(ANYONE, 100, buyExtra),
  eventOn(ANYONE, 60, shop),
  eventOn(ANYONE, 90, browse),
  eventOn(BUSIEST, 170, buyExtra),
  eventOn(ANYONE, 15, backdated(buyExtra)),
  eventOn(ANYONE, 20, adjust),
  eventOn(ANYONE, 6, backdated(adjust)),
  eventOn(ANYONE, 8, ({ books, random }, customer) => {
    const tier = random.weighted(TIERS).name;
    if (tier !== customer.tier) books.update('customers', customer, { tier });
  }),
];

function backdated(play: (scene: Scene, customer: Customer) => void): typeof play {
  return (scene, customer) => play({ ...scene, nowMs: backdate(scene, scene.nowMs) }, customer);
}

function browse(scene: Scene, customer: Customer): void {
  for (let views = scene.random.between(1, 3); views > 0; views--) visit(scene, customer, 'view');
}

function shop(scene: Scene, customer: Customer): void {
  visit(scene, customer, 'view');
  if (buyExtra(scene, customer)) visit(scene, customer, 'order');
}

function visit(
  { random, books, nowMs }: Scene,
  { id, currency }: Customer,
  action: Visit['action'],
): void {
  const agoMs = action === 'view' ? random.between(5_000, 90_000) : 0;
  books.insert('visits', { customer_id: id, action, currency, visited_at: nowMs - agoMs });
}

/** Says whether it was paid for. */
function buyExtra(scene: Scene, customer: Customer): boolean {
  const { id, currency } = customer;
  const { name, leastCents, mostCents } = scene.random.weighted(EXTRAS);
  const amount = localPriceMinor(scene.random.bigBetween(leastCents, mostCents), currency);
  const debt = { customer_id: id, invoice_id: null, amount_minor: amount, currency };
  const isPaid = attemptPayment(scene, debt);
  if (isPaid) post(scene, customer, { type: 'charge', amount, description: name });
  return isPaid;
}

function adjust(scene: Scene, customer: Customer): void {
  const sizeMinor = localPriceMinor(scene.random.bigBetween(100n, 4_000n), customer.currency);
  const adjustment = scene.random.chance(70)
    ? { amount: -sizeMinor, description: 'Goodwill credit' }
    : { amount: sizeMinor, description: 'Late fee' };
  post(scene, customer, { type: 'adjustment', ...adjustment });
}

function post(
  { books, nowMs }: Scene,
  { id, currency }: Customer,
  line: Pick<Transaction, 'type' | 'amount' | 'description'>,
): void {
  books.insert('transactions', {
    customer_id: id,
    subscription_id: null,
    ...line,
    currency,
    posted_at: nowMs,
  });
}
