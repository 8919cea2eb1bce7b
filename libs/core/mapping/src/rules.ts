import { type Checks, WAIVABLE_RULES, type WaivableRule } from './checks';
import { canPost, holdsMoney, type TableMeaning } from './source-mapping';

export const RULE_ACTIONS = ['hold', 'warn', 'off'] as const;
export type RuleAction = (typeof RULE_ACTIONS)[number];

export type Rules = {
  [Name in keyof Checks]-?: { action: RuleAction; terms?: Checks[Name] };
} & Record<WaivableRule | 'refund_orphaned' | 'refund_excessive', { action: RuleAction }> & {
    clock_drift: { action: RuleAction; beyondMs: number };
  };

export type RuleName = keyof Rules;

/** The checks that have this action and that the table has the attributes for. */
export function checksOf(rules: Rules, action: RuleAction, meaning: TableMeaning): Checks {
  const has = (attribute: string) => Object.hasOwn(meaning.attributes ?? {}, attribute);
  const required = rules.attribute_missing.terms?.required.filter(has) ?? [];
  const fitting: Checks = {
    attribute_missing: required.length > 0 ? { required } : undefined,
    currency_unsupported: rules.currency_unsupported.terms,
    amount_out_of_range: rules.amount_out_of_range.terms,
    provider_unknown: has('provider') ? rules.provider_unknown.terms : undefined,
    merchant_missing: has('merchant') ? {} : undefined,
  };
  return Object.fromEntries(
    Object.entries(fitting).filter(
      ([name, terms]) => terms !== undefined && rules[name as keyof Checks].action === action,
    ),
  );
}

/** What the rules add to a table's meaning: only what holds, and only where it is not the default. */
export function meaningOfRules(
  rules: Rules,
  meaning: TableMeaning,
): Pick<TableMeaning, 'holds' | 'waives'> {
  if (!holdsMoney(meaning)) return {};
  const canBreak: Record<WaivableRule, boolean> = {
    required_fields: true,
    currency_unknown: 'column' in meaning.currency,
    payment_negative: canPost(meaning, 'PAYMENT'),
  };
  const waives = WAIVABLE_RULES.filter((name) => canBreak[name] && rules[name].action !== 'hold');
  const holds = checksOf(rules, 'hold', meaning);
  return {
    ...(Object.keys(holds).length > 0 && { holds }),
    ...(waives.length > 0 && { waives }),
  };
}
