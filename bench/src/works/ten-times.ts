import { queryOne } from '@trueup/postgres';
import { type Target, withTarget } from '../contenders/contender';
import { spawnOn, trueup } from '../contenders/trueup';
import { printTable, spread, whole } from '../figures';
import { describeLaps, timeDrain } from '../race';
import { Stream } from '../stream';
import { timeApi } from './time-api';
import { repeat, timeReconciliation } from './time-reconciliation';
import type { Options, Work } from './work';

const COPIES = 10;
const CUSTOMERS = 500_000;

/** The input ten times over, each copy 53 weeks before the next, over half a million customers. */
const TENFOLD = `
  SELECT id + copy * (SELECT max(id) FROM input), invoice_no,
         CASE customer_id WHEN 'guest' THEN customer_id ELSE 'c' || abs(hashint8extended(id / 3, copy) % ${CUSTOMERS * 1.1}) END,
         amount, currency, occurred_at - (${COPIES - 1} - copy) * interval '53 weeks'
  FROM generate_series(0, ${COPIES - 1}) copy, input ORDER BY 1`;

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

/** Made-up rates for every day, so that the reports have all of their converting to do. */
async function saveRates(stream: Stream, target: Target): Promise<void> {
  const { csv } = await queryOne<{ csv: string }>(
    target.db,
    `SELECT 'date,base,quote,rate' || coalesce(string_agg(
              DISTINCT format(E'\\n%s,%s,USD,1.5873', window_start::date, currency), ''), '') AS csv
     FROM revenue_windows WHERE window_size = '1d' AND currency <> 'USD'`,
  );
  const file = stream.pipeline.write('rates.csv', csv);
  const { code, stderr } = await spawnOn(stream, target, 'rates', 'import', file).exited;
  if (code !== 0) throw new Error(stderr);
}

const measure = (options: Options, rows?: string) =>
  Stream.with({ format: 'JSON without schemas', input: options }, async (stream) => {
    const events = await stream.snapshot(rows);
    const row: Record<string, string> = { Events: whole(events) };
    const lap = await withTarget(trueup(), (target) =>
      timeDrain(trueup(), stream, target, async () => {
        await saveRates(stream, target);
        await target.db.query('VACUUM ANALYZE');
        const sql = 'SELECT count(*)::integer AS count FROM customer_balances';
        row.Customers = whole((await queryOne<{ count: number }>(target.db, sql)).count);
        row['Reconciling two days, s'] = await timeRecentDays(stream, target, options.runs);
        if (rows) await timeApi(stream, target, events);
      }),
    );
    return { ...row, ...describeLaps([lap], events) };
  });

export const tenTimes: Work = async (options) => {
  printTable('Ten times the data', [await measure(options), await measure(options, TENFOLD)]);
};
