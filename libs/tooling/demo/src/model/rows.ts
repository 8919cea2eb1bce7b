import type { Currency } from './currencies';

// Fields are named for their columns, but money is always in minor units here, and times in epoch
// milliseconds, whatever the column's type.

interface Keyed {
  id: bigint;
  currency: Currency;
}

export interface Customer extends Keyed {
  name: string;
  email: string;
  tier: string;
  created_at: number;
}

export interface Subscription extends Keyed {
  customer_id: bigint;
  plan: string;
  seats: number;
  status: 'active' | 'cancelled';
  price: bigint;
  started_at: number;
  renewed_at: number | null;
}

export interface Invoice extends Keyed {
  customer_id: bigint;
  subscription_id: bigint | null;
  status: 'draft' | 'open' | 'paid' | 'void';
  total: bigint;
  tax: bigint;
  issued_at: number;
}

export interface Payment extends Keyed {
  customer_id: bigint;
  invoice_id: bigint | null;
  status: 'succeeded' | 'declined';
  amount_minor: bigint;
  refundable_minor: bigint;
  merchant: string | null;
  provider: string | null;
  payment_method: string | null;
  decline_reason: string | null;
  risk_score: number | null;
  authorized_at: number | null;
  completed_at: number;
}

export interface Refund extends Keyed {
  customer_id: bigint;
  payment_id: bigint;
  kind: 'refund' | 'chargeback';
  amount: bigint;
  reason: string | null;
  refunded_at: number;
}

export interface Transaction extends Keyed {
  customer_id: bigint;
  subscription_id: bigint | null;
  type: 'charge' | 'proration' | 'adjustment';
  amount: bigint;
  description: string | null;
  posted_at: number;
}

export interface Visit extends Keyed {
  customer_id: bigint;
  action: 'view' | 'order';
  visited_at: number;
}

export interface Rows {
  customers: Customer;
  subscriptions: Subscription;
  invoices: Invoice;
  payments: Payment;
  refunds: Refund;
  transactions: Transaction;
  visits: Visit;
}

export type Table = keyof Rows;
export type Row = Rows[Table];

export const TABLES: readonly Table[] = [
  'customers',
  'subscriptions',
  'invoices',
  'payments',
  'refunds',
  'transactions',
  'visits',
];
