import { attemptPayment } from './attempt-payment';
import { backdate, eventOn, type Scene } from './business-event';
import { CURRENCIES } from './currencies';
import type { Invoice, Subscription } from './rows';

const DRAFT = { table: 'invoices', among: 'recent', status: 'draft' } as const;
const OPEN = { table: 'invoices', among: 'recent', status: 'open' } as const;
const OVERDUE = { ...OPEN, among: 'all' } as const;

export const INVOICE_EVENTS = [
  eventOn(DRAFT, 12, ({ books, nowMs }, invoice) => {
    books.update('invoices', invoice, { status: 'open', issued_at: nowMs });
  }),
  eventOn(DRAFT, 3, ({ books }, invoice) => books.delete('invoices', invoice)),
  eventOn(OPEN, 45, collect),
  eventOn(OVERDUE, 15, collect),
  eventOn(OVERDUE, 8, ({ books }, invoice) => {
    books.update('invoices', invoice, { status: 'void' });
  }),
  eventOn(OVERDUE, 5, ({ books, random }, invoice) => {
    const percent = random.bigBetween(70n, 95n);
    const netMinor = ((invoice.total - invoice.tax) * percent) / 100n;
    books.update('invoices', invoice, withTax(netMinor, invoice));
  }),
  eventOn(OVERDUE, 2, (scene, invoice) => {
    scene.books.update('invoices', invoice, { issued_at: backdate(scene, invoice.issued_at) });
  }),
];

/** Bills one period. Most customers pay at once, in the invoice's own transaction. */
export function issueInvoice(scene: Scene, subscription: Subscription): void {
  const { random, books, nowMs } = scene;
  const id = books.draftKey();
  const invoice = {
    customer_id: subscription.customer_id,
    subscription_id: subscription.id,
    ...withTax(subscription.price, subscription),
    currency: subscription.currency,
    issued_at: nowMs,
  };
  let status: Invoice['status'] = 'open';
  if (random.chance(5)) status = 'draft';
  else if (random.chance(90) && pay(scene, { id, ...invoice })) status = 'paid';
  books.insert('invoices', { ...invoice, status }, id);
}

function collect(scene: Scene, invoice: Invoice): void {
  if (pay(scene, invoice)) scene.books.update('invoices', invoice, { status: 'paid' });
}

function pay(scene: Scene, { id, customer_id, total, currency }: Omit<Invoice, 'status'>): boolean {
  return attemptPayment(scene, { customer_id, invoice_id: id, amount_minor: total, currency });
}

function withTax(netMinor: bigint, { currency }: Pick<Invoice, 'currency'>) {
  const tax = (netMinor * CURRENCIES[currency].taxPercent + 50n) / 100n;
  return { total: netMinor + tax, tax };
}
