import { isNegative, negate, parseCurrency } from '@trueup/money';
import type { Posting } from './posting';
import { lacksRequired, readFilter } from './read-values';
import type { Fields } from './rejection';
import { checksOf, type RuleName, type Rules } from './rules';
import { runChecks } from './run-checks';
import { holdsMoney, type TableMeaning } from './source-mapping';

/** The rules that a row which is not held should be warned of. */
export type RowWarner = (fields: Fields, posting: Posting | null) => RuleName[];

/** Undefined where no row of the table could be warned of for its values. */
export function rowWarner(rules: Rules, meaning: TableMeaning): RowWarner | undefined {
  if (!holdsMoney(meaning)) return undefined;
  const checks = checksOf(rules, 'warn', meaning);
  const waived = (meaning.waives ?? []).filter((name) => rules[name].action === 'warn');
  if (waived.length === 0 && Object.keys(checks).length === 0) return undefined;

  return (fields, posting) => {
    const isBroken = {
      required_fields: () =>
        readFilter(meaning, fields) !== false && lacksRequired(meaning, fields),
      currency_unknown: () => posting && !parseCurrency(posting.currency),
      payment_negative: () => posting?.type === 'PAYMENT' && isNegative(negate(posting.amount)),
    };
    const breaches = posting ? runChecks(checks, meaning, fields, posting) : [];
    return [...waived.filter((name) => isBroken[name]()), ...breaches.map(({ reason }) => reason)];
  };
}
