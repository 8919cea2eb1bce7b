import { counted } from '@trueup/text';
import { z } from 'zod';
import { isRowOf, leftOut, requireAttributes, sourcesOf } from '../mapped-tables';
import { DAYS, matches, scopeOf, textParameter } from '../parameters';
import { listRows, tally } from '../report-sql';
import type { Column, Row } from '../table-definition';
import { tableReport } from '../table-report';

const FIGURES: Column[] = [
  ['count', 'count', 'Payments'],
  ['mean_ms', 'decimal', 'Mean ms'],
  ['p50_ms', 'decimal', 'p50 ms'],
  ['p95_ms', 'decimal', 'p95 ms'],
  ['p99_ms', 'decimal', 'p99 ms'],
];

const METHOD = "attributes ->> 'payment_method'";

type Latencies = Row & { count: number; p50_ms: string | null; p95_ms: string | null };

export const latency = tableReport({
  name: 'latency',
  title: 'Payment latency',
  description: 'how long payments take from authorisation to completion',
  parameters: z.strictObject({
    ...DAYS,
    payment_method: textParameter('only this payment method'),
  }),
  tables: [
    {
      name: 'total',
      title: 'All',
      lead: 'Posted payments that have both times, in their order.',
      columns: FIGURES,
    },
    {
      name: 'rows',
      title: 'By payment method',
      lead: 'Percentiles are interpolated.',
      columns: [['payment_method', 'text', 'Method'], ...FIGURES],
    },
  ],

  async read({ tx, config }, { payment_method: method, ...days }) {
    const payments = sourcesOf(config, 'PAYMENT');
    const timed = requireAttributes(
      payments,
      'authorized_at',
      'completed_at',
      ...(method ? ['payment_method'] : []),
    );
    const inMs = (seconds: string) => `round((1000 * ${seconds})::numeric, 1)`;
    const figures = `${tally('count')} AS count, ${inMs('mean')} AS mean_ms,
      ${inMs('ranks[1]')} AS p50_ms, ${inMs('ranks[2]')} AS p95_ms, ${inMs('ranks[3]')} AS p99_ms`;
    // Each method's times are gathered first, since sorting them by their method costs the most.
    const spread = (times: string) => `(
      SELECT count(*), avg(seconds) AS mean, percentile_cont(ARRAY[0.5, 0.95, 0.99]) WITHIN GROUP (ORDER BY seconds) AS ranks
      FROM ${times} seconds) spread`;

    const found = await listRows<Latencies>(
      tx,
      `WITH methods AS (
         SELECT ${METHOD} AS payment_method, array_agg(date_part('epoch', completed_at - authorized_at)) AS times
         FROM row_details detail
         WHERE is_posted AND transaction_type = 'PAYMENT' AND completed_at >= authorized_at AND ${isRowOf(timed)}
           AND ${scopeOf(days, config.timezone).includes('occurred_at')} AND ${matches(METHOD, method)}
         GROUP BY 1)
       SELECT payment_method, ${figures} FROM (
         SELECT true AS is_total, NULL AS payment_method, * FROM ${spread('methods, unnest(times)')}
         UNION ALL
         SELECT false, payment_method, spread.* FROM methods, LATERAL ${spread('unnest(times)')}) figures
       ORDER BY is_total DESC, count DESC, payment_method`,
    );
    const [total, ...rows] = found;
    delete total?.payment_method;
    return {
      summary: total?.p50_ms
        ? `Of ${counted(total.count, 'payment')}, half took up to ${total.p50_ms} ms`
        : 'No payment has both times',
      warnings: leftOut(payments, timed),
      total,
      rows,
    };
  },
});
