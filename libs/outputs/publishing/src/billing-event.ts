import type { Amount } from '@trueup/money';
import { eventId } from './event-id';

/** With 100 attributes of this length, an event still fits a topic's default limit. */
const MAX_TEXT_CHARS = 1_000;

const cut = (column: string) => `left(${column}, ${MAX_TEXT_CHARS})`;

/** As SQL over `enriched_entries`. */
export const ENTRY_COLUMNS = `
  version, entry_id, source_table, source_key, revision, customer_id, transaction_type, amount, currency,
  tax_amount, is_reversal, occurred_at, recorded_at,
  reporting_currency, reporting_amount, rate, rate_date, rate_source,
  ${['customer_tier', 'subscription_plan', 'merchant_name', 'merchant_category'].map((one) => `${cut(one)} AS ${one}`).join(', ')},
  CASE WHEN length(attributes::text) <= ${MAX_TEXT_CHARS} THEN attributes
       ELSE (SELECT jsonb_object_agg(key, ${cut('value')}) FROM jsonb_each_text(attributes)) END AS attributes,
  lifetime_count, average_amount, seconds_since_last, is_complete, missing`;

/** Those of its columns that an event does not take as they are, or that decide where it goes. */
export interface EnrichedEntry {
  source_table: string;
  source_key: string;
  revision: number;
  is_reversal: boolean;
  customer_id: string;
  reporting_amount: Amount | null;
  lifetime_count: string;
  seconds_since_last: string | null;
}

/** The id comes from the row's version, not from a sequence, which another ledger would reuse. */
export function billingEvent(pipeline: string, { revision, ...entry }: EnrichedEntry) {
  const idOf = (isReversal: boolean) =>
    eventId(pipeline, entry.source_table, entry.source_key, revision, isReversal);
  return {
    event_id: idOf(entry.is_reversal),
    pipeline,
    ...entry,
    reverses: entry.is_reversal ? idOf(false) : null,
    lifetime_count: Number(entry.lifetime_count),
    seconds_since_last: entry.seconds_since_last === null ? null : Number(entry.seconds_since_last),
  };
}
