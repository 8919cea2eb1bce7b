import { type Queryable, queryRows } from '@trueup/postgres';
import { WINDOW_DAY } from './window-sql';

export interface MissingRates {
  currency: string;
  entries: number;
  from: string;
  to: string;
}

/** The revenue that has no value in the reporting currency yet, and the days that it spans. */
export function missingRates(ledger: Queryable): Promise<MissingRates[]> {
  return queryRows(
    ledger,
    `SELECT currency, sum(unvalued_count)::integer AS entries, min(${WINDOW_DAY}) AS from, max(${WINDOW_DAY}) AS to
     FROM revenue_windows WHERE window_size = '1d' AND unvalued_count <> 0 GROUP BY 1 ORDER BY 1`,
  );
}
