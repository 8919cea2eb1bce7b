import type { Amount } from '@trueup/money';

export interface AmountRange {
  min?: Amount;
  max?: Amount;
}

/** The rules that a row's own values can break only once they are asked for, with their terms. */
export interface Checks {
  attribute_missing?: { required: string[] };
  currency_unsupported?: { supported: string[] };
  amount_out_of_range?: AmountRange & { by_currency?: Record<string, AmountRange> };
  provider_unknown?: { known: string[] };
  merchant_missing?: object;
}

/** The rules that hold a row unless the mapping waives them. */
export const WAIVABLE_RULES = ['required_fields', 'currency_unknown', 'payment_negative'] as const;
export type WaivableRule = (typeof WAIVABLE_RULES)[number];
