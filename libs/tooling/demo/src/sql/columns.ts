import type { Rows, Table } from '../model/rows';

/** `minor` and `decimal` are both money: the model holds minor units, and the column either. */
export type ColumnKind = 'key' | 'minor' | 'decimal' | 'time' | 'plain';

export const COLUMNS: { [T in Table]: Record<keyof Rows[T], ColumnKind> } = {
  customers: {
    id: 'key',
    name: 'plain',
    email: 'plain',
    tier: 'plain',
    currency: 'plain',
    created_at: 'time',
  },
  subscriptions: {
    id: 'key',
    customer_id: 'key',
    plan: 'plain',
    seats: 'plain',
    status: 'plain',
    price: 'decimal',
    currency: 'plain',
    started_at: 'time',
    renewed_at: 'time',
  },
  invoices: {
    id: 'key',
    customer_id: 'key',
    subscription_id: 'key',
    status: 'plain',
    total: 'decimal',
    tax: 'decimal',
    currency: 'plain',
    issued_at: 'time',
  },
  payments: {
    id: 'key',
    customer_id: 'key',
    invoice_id: 'key',
    status: 'plain',
    amount_minor: 'minor',
    refundable_minor: 'minor',
    currency: 'plain',
    merchant: 'plain',
    provider: 'plain',
    payment_method: 'plain',
    decline_reason: 'plain',
    risk_score: 'plain',
    authorized_at: 'time',
    completed_at: 'time',
  },
  refunds: {
    id: 'key',
    customer_id: 'key',
    payment_id: 'key',
    kind: 'plain',
    amount: 'decimal',
    currency: 'plain',
    reason: 'plain',
    refunded_at: 'time',
  },
  transactions: {
    id: 'key',
    customer_id: 'key',
    subscription_id: 'key',
    type: 'plain',
    amount: 'decimal',
    currency: 'plain',
    description: 'plain',
    posted_at: 'time',
  },
  visits: {
    id: 'key',
    customer_id: 'key',
    action: 'plain',
    currency: 'plain',
    visited_at: 'time',
  },
};

export function columnList(table: Table, prefix = ''): string {
  return Object.keys(COLUMNS[table])
    .map((name) => prefix + name)
    .join(', ');
}
