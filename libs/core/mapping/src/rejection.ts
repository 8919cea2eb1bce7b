export type Reason =
  // The message as a whole
  | 'message_too_large'
  | 'message_too_deep'
  | 'message_unreadable'
  | 'not_a_change_event'
  | 'schema_unknown'
  | 'position_missing'
  | 'key_unusable'
  | 'partition_truncated'
  // One version of a row
  | 'value_unavailable'
  | 'value_unreadable'
  | 'value_erased'
  | 'parent_missing'
  | 'type_unknown'
  | 'customer_missing'
  | 'customer_too_long'
  | 'amount_missing'
  | 'amount_invalid'
  | 'amount_ambiguous'
  | 'payment_negative'
  | 'currency_missing'
  | 'currency_unknown'
  | 'time_missing'
  | 'time_invalid'
  | 'time_ambiguous'
  // A rule that was set to hold
  | 'attribute_missing'
  | 'currency_unsupported'
  | 'amount_out_of_range'
  | 'provider_unknown'
  | 'merchant_missing'
  | 'clock_drift';

/** Why something is held. `detail` names the cause and what to do. */
export interface Rejection {
  reason: Reason;
  detail: string;
}

export const isRejection = (value: unknown): value is Rejection =>
  typeof value === 'object' && value !== null;

export const usable = <Value extends string>(value: Value | Rejection): Value | undefined =>
  isRejection(value) ? undefined : value;

/** A row's mapped columns as text. A value that could not be decoded says why. */
export type Fields = Record<string, string | null | Rejection>;

const QUOTED_CHARS = 60;

/** Users' text, cut short and escaped, for use in a detail. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > QUOTED_CHARS ? `${text.slice(0, QUOTED_CHARS)}…` : text);
}
