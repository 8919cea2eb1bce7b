import { sum } from '@trueup/money';
import { type DayScope, queryRows } from '@trueup/postgres';
import type { DayFigures } from '@trueup/source-postgres';
import { eachFigure, FIGURES, finiteOrZero, windowTotals } from '@trueup/windows';
import type { LedgerAtCut } from './ledger-at-cut';

export type SizedFigures = DayFigures & { size: string };

/** What the windows should hold for each day of the sources that files feed. */
export function fileFigures(ledger: LedgerAtCut, scope: DayScope): Promise<DayFigures[]> {
  const entries = `(SELECT * FROM ${ledger.entriesFromFiles} entry WHERE ${scope.includes('occurred_at')})`;
  return queryRows(
    ledger.tx,
    `SELECT ${scope.dayOf('window_start')} AS day, currency, ${eachFigure((name) => name)}
     FROM ${windowTotals(entries)} windows
     WHERE window_size = '1d' AND (${eachFigure((name) => `${name} <> 0`, ' OR ')})`,
  );
}

/** One set of figures for each day and currency. */
export function addUpFigures(figures: DayFigures[]): DayFigures[] {
  const totals = new Map<string, DayFigures>();
  for (const one of figures) {
    const total = totals.get(one.day + one.currency);
    if (total) for (const name of FIGURES) total[name] = sum([total[name], one[name]]);
    else totals.set(one.day + one.currency, { ...one });
  }
  return [...totals.values()];
}

/** What the windows of each size really hold for each day, as of the cut. */
export function realtimeFigures(ledger: LedgerAtCut, scope: DayScope): Promise<SizedFigures[]> {
  return queryRows(
    ledger.tx,
    `SELECT window_size AS size, ${scope.dayOf('window_start')} AS day, currency,
            ${eachFigure((name) => `sum(${name}) AS ${name}`)}
     FROM (SELECT window_size, window_start, currency, ${eachFigure((name) => `${finiteOrZero(name)} AS ${name}`)}
           FROM revenue_windows
           UNION ALL
           SELECT window_size, window_start, currency, ${eachFigure((name) => `-${name}`)}
           FROM ${windowTotals(ledger.laterEntries(ledger.aggregated))} later) windows
     WHERE ${scope.includes('window_start')}
     GROUP BY 1, 2, 3`,
  );
}
