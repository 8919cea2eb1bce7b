import { queryOne } from '@trueup/postgres';
import { type Target, withTarget } from '../contenders/contender';
import { trueup } from '../contenders/trueup';
import { printTable, spread, whole } from '../figures';
import { describeLaps, timeDrain } from '../race';
import { Stream } from '../stream';
import { TENFOLD } from './tenfold';
import { timeReconciliation } from './time-reconciliation';
import { type Options, repeat, type Workload } from './workload';

/** As the scheduled run does it: the last two days that have money. */
async function timeRecentDays(stream: Stream, target: Target, runs: number): Promise<string> {
  const { from, to } = await queryOne<Record<'from' | 'to', string>>(
    stream.source,
    'SELECT max(occurred_at)::date - 1 AS from, max(occurred_at)::date AS to FROM lines',
  );
  const days = ['--from', from, '--to', to];
  // A ledger's first run sums all of its history, and the later ones go on from there.
  await timeReconciliation(stream, target, days);
  const timed = await repeat(runs, () => timeReconciliation(stream, target, days));
  return spread(
    timed.map(({ seconds }) => seconds),
    2,
  );
}

const measure = (options: Options, rows?: string) =>
  Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
    const events = await stream.snapshot(rows);
    const row: Record<string, string> = { Events: whole(events) };
    const lap = await withTarget(trueup(), (target) =>
      timeDrain(trueup(), stream, target, async () => {
        await target.db.query('VACUUM ANALYZE');
        const sql = 'SELECT count(*)::integer AS count FROM customer_balances';
        row.Customers = whole((await queryOne<{ count: number }>(target.db, sql)).count);
        row['Reconciling two days, s'] = await timeRecentDays(stream, target, options.runs);
      }),
    );
    return { ...row, ...describeLaps([lap], events) };
  });

export const tenTimes: Workload = async (options) => {
  printTable('Ten times the data', [await measure(options), await measure(options, TENFOLD)]);
};
