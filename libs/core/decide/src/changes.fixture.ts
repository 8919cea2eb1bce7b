import type { Fields, TableMapping } from '@trueup/mapping';
import type { RowVersion } from './change';
import type { Entry } from './decide';
import type { Position } from './position';

export const ITEMS: TableMapping = {
  name: 'public.items',
  table: { schema: 'public', table: 'items' },
  hints: { types: {} },
  meaning: {
    key: ['id'],
    timezone: 'UTC',
    type: { column: 'kind', values: { charge: 'CHARGE', payment: 'PAYMENT' } },
    customer: { column: 'customer' },
    amount: { column: 'amount', unit: 'major' },
    currency: { column: 'currency' },
    occurredAt: { column: 'at' },
    when: { status: ['open'] },
    attributes: { tax: 'tax', rate: 'rate', note: 'note' },
  },
};

/** Ann is charged 10.00 USD. */
export const FIELDS: Fields = {
  id: '1',
  kind: 'charge',
  customer: 'ann',
  amount: '10.00',
  currency: 'USD',
  at: '2026-03-01T09:00:00Z',
  status: 'open',
  tax: null,
  rate: null,
  note: null,
};

export const streamed = (lsn: bigint, previousCommit: bigint | null = null): Position => ({
  kind: 'streamed',
  lsn,
  previousCommit,
});

/** An upsert of row 1 from Kafka, unless `more` says otherwise. */
export const change = (
  position: Position,
  fields: Fields,
  more?: Partial<RowVersion>,
): RowVersion => ({
  action: 'upsert',
  source: ITEMS,
  key: '1',
  position,
  xid: null,
  fields,
  committedAt: null,
  message: {
    origin: { kind: 'kafka', name: 'items', partition: 0, offset: 0n },
    key: null,
    value: null,
  },
  ...more,
});

/** As in "reverse 1: ann -10.00 USD", where 1 is the revision. */
export const describeEntry = ({ isReversal, revision, posting }: Entry): string =>
  `${isReversal ? 'reverse' : 'post'} ${revision}: ${posting.customerId} ${posting.amount} ${posting.currency}`;
