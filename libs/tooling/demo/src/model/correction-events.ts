import { backdate, type BusinessEvent, eventOn, type Scene } from './business-event';
import type { Payment, Transaction } from './rows';

/** The fixing of mistakes, in old rows as much as in new ones. */
export const CORRECTION_EVENTS = [
  editPayment(8, ({ random }, { amount_minor }) => {
    const correctedMinor = (amount_minor * random.bigBetween(80n, 120n)) / 100n;
    return { amount_minor: correctedMinor, refundable_minor: correctedMinor };
  }),
  editPayment(4, ({ otherCustomer }) => {
    return otherCustomer && { customer_id: otherCustomer.id, invoice_id: null };
  }),
  editPayment(4, (scene, { authorized_at, completed_at }) => {
    const shiftMs = completed_at - backdate(scene, completed_at);
    return {
      authorized_at: authorized_at === null ? null : authorized_at - shiftMs,
      completed_at: completed_at - shiftMs,
    };
  }),
  editPayment(2, ({ books }) => ({ id: books.draftKey() })),
  onUnrefundedPayment(4, ({ books }, payment) => books.delete('payments', payment)),

  editTransaction(8, ({ random }, { amount }) => {
    return { amount: (amount * random.bigBetween(50n, 150n)) / 100n };
  }),
  editTransaction(4, ({ otherCustomer }) => {
    return otherCustomer && { customer_id: otherCustomer.id, subscription_id: null };
  }),
  editTransaction(4, (scene, { posted_at }) => ({ posted_at: backdate(scene, posted_at) })),
  editTransaction(2, ({ books }) => ({ id: books.draftKey() })),
  onTransaction(5, ({ books }, transaction) => books.delete('transactions', transaction)),
];

type Edit<Row> = (scene: Scene, row: Row) => Partial<Row> | undefined;

function editPayment(weight: number, edit: Edit<Payment>): BusinessEvent {
  return onUnrefundedPayment(weight, (scene, payment) => {
    const fields = edit(scene, payment);
    if (fields) scene.books.update('payments', payment, fields);
  });
}

function editTransaction(weight: number, edit: Edit<Transaction>): BusinessEvent {
  return onTransaction(weight, (scene, transaction) => {
    const fields = edit(scene, transaction);
    if (fields) scene.books.update('transactions', transaction, fields);
  });
}

/** A refunded payment stays as it is, or its refunds could be orphaned or come to exceed it. */
function onUnrefundedPayment(weight: number, play: (scene: Scene, row: Payment) => void) {
  return eventOn({ table: 'payments', among: 'all', status: 'succeeded' }, weight, (scene, row) => {
    if (row.refundable_minor === row.amount_minor) play(scene, row);
  });
}

function onTransaction(weight: number, play: (scene: Scene, row: Transaction) => void) {
  return eventOn({ table: 'transactions', among: 'all' }, weight, play);
}
