import type { ReportDays } from '@trueup/period-close';
import { type Queryable, queryRows } from '@trueup/postgres';
import type { AcceptanceMade, RepairMade } from './result';

/** The repairs that wrote entries dated in these days, or rebuilt a projection for a run over them. */
export function readRepairs(db: Queryable, days: ReportDays): Promise<RepairMade[]> {
  return queryRows(
    db,
    `SELECT id, at, actor AS requested_by, details ->> 'run' AS run, coalesce(effects, '[]') AS effects,
            details -> 'projections' AS projections_rebuilt
     FROM audit_log
     LEFT JOIN (SELECT id, json_agg(json_build_object('currency', currency, 'entries', entries, 'amount', amount::text)
                                    ORDER BY currency) AS effects
                FROM (SELECT origin_offset AS id, currency, count(*) AS entries, sum(amount) AS amount
                      FROM transaction_history WHERE origin = 'repair' AND ${days.include('occurred_at')}
                      GROUP BY 1, 2) by_currency
                GROUP BY id) written USING (id)
     WHERE action = 'repair'
       AND (effects IS NOT NULL
            OR (details -> 'projections' <> '[]' AND NOT ${days.beginAfter('at')}
                AND ${days.overlap("details ->> 'from'", "details ->> 'to'")}))
     ORDER BY id`,
  );
}

/** The acceptances of differences in these days, or in balances by a run over them. */
export function readAcceptances(db: Queryable, days: ReportDays): Promise<AcceptanceMade[]> {
  return queryRows(
    db,
    `SELECT id, at, actor AS accepted_by, note,
            json_agg(json_build_object('scope', scope, 'currency', currency, 'difference', difference)
                     ORDER BY scope, currency) AS breaches
     FROM audit_log,
          jsonb_to_recordset(details -> 'breaches')
            AS breach (scope text, currency text, difference text, from_day date, to_day date)
     WHERE action = 'accept' AND ${days.overlap('from_day', 'to_day')}
       AND (from_day IS NOT NULL OR NOT ${days.beginAfter('at')}
            OR EXISTS (SELECT FROM open_breaches open WHERE (open.scope, open.currency) = (breach.scope, breach.currency)))
     GROUP BY id ORDER BY id`,
  );
}
