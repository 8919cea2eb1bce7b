import type { RuleName } from '@trueup/mapping';
import { type Queryable, unnest } from '@trueup/postgres';
import type { Logger } from '@trueup/process';

const QUIET_MS = 10 * 60_000;

/** How many of one table's rows in a batch were warned of by one rule. */
export interface RuleWarnings {
  rule: RuleName;
  sourceName: string;
  count: number;
  lastKey: string;
}

/** Adds to today's counts, in sorted order so that two writers cannot deadlock. */
export async function countWarnings(tx: Queryable, warnings: RuleWarnings[]): Promise<void> {
  if (warnings.length === 0) return;
  const { given, names, values } = unnest<RuleWarnings>(
    {
      rule: ['text', ({ rule }) => rule],
      source_table: ['text', ({ sourceName }) => sourceName],
      warnings: ['bigint', ({ count }) => count],
      last_key: ['text', ({ lastKey }) => lastKey],
    },
    warnings,
  );
  await tx.query(
    `INSERT INTO rule_warnings AS stored (day, ${names})
     SELECT (now() AT TIME ZONE coalesce(timezone, 'UTC'))::date, given.*
     FROM pipeline, ${given} ORDER BY rule, source_table
     ON CONFLICT (day, rule, source_table) DO UPDATE
       SET warnings = stored.warnings + excluded.warnings, last_key = excluded.last_key`,
    values,
  );
}

const lastLoggedMs = new WeakMap<Logger, Map<string, number>>();

/** One line for each rule and table, and then none for a while. The counts miss nothing. */
export function logWarnings(log: Logger, warnings: RuleWarnings[]): void {
  for (const { rule, sourceName, lastKey } of warnings) {
    const logged = lastLoggedMs.get(log) ?? new Map<string, number>();
    const name = `${rule} ${sourceName}`;
    if (Date.now() - (logged.get(name) ?? 0) < QUIET_MS) continue;
    lastLoggedMs.set(log, logged.set(name, Date.now()));
    log.warn(
      { rule, table: sourceName, key: lastKey },
      `Rows of ${sourceName} break the rule ${rule}, which only warns. For the counts, run: trueup rules`,
    );
  }
}
