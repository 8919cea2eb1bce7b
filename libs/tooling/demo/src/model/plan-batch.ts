import type { BusinessEvent, Subject } from './business-event';
import { ChangeSet, type RowChange } from './change-set';
import { CORRECTION_EVENTS } from './correction-events';
import { CUSTOMER_EVENTS } from './customer-events';
import { INVOICE_EVENTS } from './invoice-events';
import type { NonEmpty, Random } from './random';
import { REFUND_EVENTS } from './refund-events';
import type { Customer, Row, Table } from './rows';
import { SIGN_UP, SUBSCRIPTION_EVENTS } from './subscription-events';

const BUSIEST_KEYS = 5n;
const RECENT_KEYS = 300n;

const EVENTS: NonEmpty<BusinessEvent> = [
  SIGN_UP,
  ...SUBSCRIPTION_EVENTS,
  ...INVOICE_EVENTS,
  ...CUSTOMER_EVENTS,
  ...REFUND_EVENTS,
  ...CORRECTION_EVENTS,
];

/** An empty table has none. */
export type KeyRanges = Partial<Record<Table, { first: bigint; last: bigint }>>;

/** Asks for the first row at or soon after a key, with a status if one is named. */
export interface Lookup {
  table: Table;
  fromKey: bigint;
  status: string | undefined;
}

export interface Timing {
  /** One event happens at each. */
  eventTimesMs: readonly number[];
  earliestMs: number;
}

export interface BatchPlan {
  lookups: Lookup[];
  decide(found: ReadonlyMap<Lookup, Row>): RowChange[];
}

/**
 * Draws a batch of events and names the rows they need. Nothing is remembered between batches, so
 * memory stays flat and it does not matter who else writes to the tables.
 */
export function planBatch(random: Random, ranges: KeyRanges, timing: Timing): BatchPlan {
  const { eventTimesMs, earliestMs } = timing;
  const steps = eventTimesMs.map((nowMs) => {
    const event = ranges.customers ? random.weighted(EVENTS) : SIGN_UP;
    return { nowMs, event, lookup: event.subject && lookUp(random, ranges, event.subject) };
  });
  const other = lookUp(random, ranges, { table: 'customers', among: 'all' });

  return {
    lookups: [other, ...steps.map(({ lookup }) => lookup)].filter((each) => each !== undefined),
    decide(found) {
      const books = new ChangeSet();
      const otherCustomer = other && (found.get(other) as Customer | undefined);
      for (const { nowMs, event, lookup } of steps) {
        const scene = { random, books, nowMs, earliestMs, otherCustomer };
        event.play(scene, lookup && found.get(lookup));
      }
      return books.changes;
    },
  };
}

function lookUp(random: Random, ranges: KeyRanges, subject: Subject): Lookup | undefined {
  const { table, among, status } = subject;
  const range = ranges[table];
  if (!range) return undefined;
  let { first, last } = range;
  if (among === 'busiest' && last - first >= BUSIEST_KEYS) last = first + BUSIEST_KEYS - 1n;
  if (among === 'recent' && last - first >= RECENT_KEYS) first = last - RECENT_KEYS + 1n;
  return { table, fromKey: random.bigBetween(first, last), status };
}
