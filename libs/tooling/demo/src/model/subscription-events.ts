import { type BusinessEvent, eventOn, type Scene } from './business-event';
import { issueInvoice } from './invoice-events';
import { choosePlan, openAccount } from './open-account';
import type { Subscription } from './rows';

const PERIOD_DAYS = 30n;
const ACTIVE = { table: 'subscriptions', among: 'all', status: 'active' } as const;

export const SIGN_UP: BusinessEvent = {
  weight: 50,
  play: (scene) => issueInvoice(scene, openAccount(scene)),
};

export const SUBSCRIPTION_EVENTS = [
  eventOn(ACTIVE, 290, renew),
  eventOn(ACTIVE, 45, changePlan),
  eventOn(ACTIVE, 15, cancel),
];

/** Drawn by lot, since due dates would tie the rate of traffic to the calendar. */
function renew(scene: Scene, subscription: Subscription): void {
  scene.books.update('subscriptions', subscription, { renewed_at: scene.nowMs });
  issueInvoice(scene, subscription);
}

function changePlan(scene: Scene, subscription: Subscription): void {
  const next = choosePlan(scene.random, subscription.currency);
  if (next.price === subscription.price) return;
  scene.books.update('subscriptions', subscription, next);
  const description = `Changed to ${next.seats} × ${next.plan}`;
  prorate(scene, subscription, next.price - subscription.price, description);
}

function cancel(scene: Scene, subscription: Subscription): void {
  scene.books.update('subscriptions', subscription, { status: 'cancelled' });
  prorate(scene, subscription, -subscription.price, 'Unused time');
}

function prorate(
  { random, books, nowMs }: Scene,
  subscription: Subscription,
  periodMinor: bigint,
  description: string,
): void {
  const daysLeft = random.bigBetween(1n, PERIOD_DAYS - 1n);
  books.insert('transactions', {
    customer_id: subscription.customer_id,
    subscription_id: subscription.id,
    type: 'proration',
    amount: (periodMinor * daysLeft) / PERIOD_DAYS,
    currency: subscription.currency,
    description,
    posted_at: nowMs,
  });
}
