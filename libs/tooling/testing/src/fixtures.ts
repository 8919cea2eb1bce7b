import { readFileSync } from 'node:fs';
import { packageFile } from '@trueup/process';
import { parse } from 'yaml';

/** The reference schema and its mapping, as options for a TestPipeline. */
export const billing = (): { config: object; sql: string } => ({
  config: parse(readFileSync(packageFile('trueup.yaml'), 'utf8')) as object,
  sql: readFileSync(packageFile('debezium', 'billing-schema.sql'), 'utf8'),
});

export const ITEMS_MAPPING = {
  key: ['id'],
  type: {
    column: 'kind',
    values: { charge: 'CHARGE', payment: 'PAYMENT', refund: 'REFUND', chargeback: 'CHARGEBACK' },
  },
  customer: 'customer',
  amount: 'amount',
  currency: 'currency',
  occurred_at: 'at',
};

/** One small table. Unless told otherwise, a row is a charge to ann, in USD, dated now. */
export const items = (settings: object = {}): { config: object; sql: string } => ({
  config: { sources: { 'public.items': ITEMS_MAPPING }, ...settings },
  sql: `CREATE TABLE items (
          id bigint PRIMARY KEY,
          amount numeric(14,2) NOT NULL,
          kind text NOT NULL DEFAULT 'charge',
          customer text NOT NULL DEFAULT 'ann',
          currency text NOT NULL DEFAULT 'USD',
          at timestamptz NOT NULL DEFAULT now())`,
});
