import { daysOfMonth } from '@trueup/calendar';
import { type Database, inSnapshot, queryRows } from '@trueup/postgres';
import { countChangesSince } from './figures/changes-since';
import { ReportDays } from './figures/report-days';
import type { Conclusion, Period } from './figures/report-shape';
import { PERIOD_COLUMNS } from './period';

export interface ListedPeriod extends Period {
  run: string;
  status: Conclusion;
  /** How many entries have restated it. */
  restatement_count: number;
}

/** The closed months, newest first. */
export function listPeriods(ledger: Database): Promise<ListedPeriod[]> {
  return inSnapshot(ledger, async (tx) => {
    const periods = await queryRows<Omit<ListedPeriod, 'restatement_count'>>(
      tx,
      `SELECT ${PERIOD_COLUMNS}, figures -> 'run' ->> 'id' AS run, figures -> 'run' ->> 'status' AS status
       FROM periods ORDER BY month DESC`,
    );
    const listed: ListedPeriod[] = [];
    for (const period of periods) {
      const days = new ReportDays(daysOfMonth(period.month), period.timezone);
      listed.push({
        ...period,
        restatement_count: await countChangesSince(tx, period.position, days),
      });
    }
    return listed;
  });
}
