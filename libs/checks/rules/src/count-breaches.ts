import type { Reason, RuleAction, RuleName, Rules } from '@trueup/mapping';
import { type Queryable, queryRows } from '@trueup/postgres';

/** Any other rule holds under its own name. */
const REASONS: Partial<Record<RuleName, Reason[]>> = {
  required_fields: ['customer_missing', 'amount_missing', 'currency_missing', 'time_missing'],
};

export interface RuleCount {
  rule: RuleName;
  action: RuleAction;
  /** The rows that it holds now. */
  held: number;
  warnings: number;
  latest: { day: string; source_table: string; source_key: string } | null;
}

/** Every rule, with what it holds, and what it has warned of since this business day. */
export async function countBreaches(
  ledger: Queryable,
  rules: Rules,
  since: string | undefined,
): Promise<RuleCount[]> {
  const holds = await queryRows<{ reason: string; count: number }>(
    ledger,
    `SELECT held_for AS reason, count(*)::float8 AS count FROM source_rows
     WHERE held_for IS NOT NULL GROUP BY 1`,
  );
  const warned = await queryRows<Pick<RuleCount, 'rule' | 'warnings' | 'latest'>>(
    ledger,
    `SELECT DISTINCT ON (rule) rule, (sum(warnings) OVER (PARTITION BY rule))::float8 AS warnings,
            json_build_object('day', day, 'source_table', source_table, 'source_key', last_key) AS latest
     FROM rule_warnings WHERE $1::date IS NULL OR day >= $1 ORDER BY rule, day DESC, source_table`,
    [since],
  );
  return (Object.keys(rules) as RuleName[]).map((rule) => {
    const reasons: string[] = REASONS[rule] ?? [rule];
    const held = holds.filter(({ reason }) => reasons.includes(reason));
    const { warnings = 0, latest = null } = warned.find((one) => one.rule === rule) ?? {};
    const { action } = rules[rule];
    return {
      rule,
      action,
      held: held.reduce((sum, { count }) => sum + count, 0),
      warnings,
      latest,
    };
  });
}
