import { type Amount, compareAmounts, magnitude } from '@trueup/money';
import { type Queryable, queryRows } from '@trueup/postgres';
import type { Breach, Run } from '@trueup/reconciliation';
import { condensedHistory } from './condensed-history';
import { cutRun } from './cut-run';
import type { ReportDays } from './report-days';
import type { Figures } from './report-shape';
import { rollForward } from './roll-forward';

/** Gives a test of whether someone has accepted a breach, at its size or above. */
export async function readAccepted(db: Queryable): Promise<(breach: Breach) => boolean> {
  const accepted = await queryRows<{ scope: string; currency: string; most: Amount }>(
    db,
    `SELECT scope, currency, abs(accepted_difference) AS most FROM open_breaches
     WHERE accepted_difference IS NOT NULL`,
  );
  return (breach) =>
    accepted.some(
      ({ scope, currency, most }) =>
        scope === breach.scope &&
        currency === breach.currency &&
        compareAmounts(magnitude(breach.difference), most) <= 0,
    );
}

/** What a run found in these days, and the roll-forward of history as that run read it. */
export async function readFigures(db: Queryable, run: Run, days: ReportDays): Promise<Figures> {
  const check = cutRun(run, days, days.timezone, await readAccepted(db));
  const entries = await condensedHistory(db, days, BigInt(check.run.position));
  return { ...check, roll_forward: await rollForward(db, entries, days) };
}
