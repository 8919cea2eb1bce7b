import { queryOne } from '@trueup/postgres';
import { counted } from '@trueup/text';
import { z } from 'zod';
import { isRowOf } from '../mapped-tables';
import { DAYS, matches, scopeOf, textParameter } from '../parameters';
import { NotMapped } from '../report';
import { MAX_ROWS, percent } from '../report-sql';
import type { Column, Row } from '../table-definition';
import { tableReport } from '../table-report';

const USUAL_ROWS = '1000';
const FIGURES: Column[] = [
  ['views', 'count', 'Views'],
  ['orders', 'count', 'Orders'],
  ['conversion_percent', 'percent', 'Conversion'],
];

const figures = (views: string, orders: string) =>
  `${views} AS views, ${orders} AS orders, ${percent(orders, views)}::text AS conversion_percent`;
const SUMS = figures('coalesce(sum(views), 0)', 'coalesce(sum(orders), 0)');

interface Funnel {
  total: { views: number; orders: number };
  days: Row[];
  rows: Row[];
  row_count: number;
}

export const funnel = tableReport({
  name: 'funnel',
  title: 'Conversion funnel',
  description: 'how many views led to orders, per customer and overall',
  parameters: z.strictObject({
    ...DAYS,
    customer: textParameter('only this customer'),
    limit: z
      .string()
      .regex(/^([1-9]\d{0,4}|100000)$/, `must be a whole number from 1 to ${MAX_ROWS}`)
      .optional()
      .describe(`list at most this many rows, the latest (default: ${USUAL_ROWS})`),
  }),
  tables: [
    {
      name: 'total',
      title: 'Overall',
      lead: 'Conversion is orders for each hundred views.',
      columns: [
        ...FIGURES,
        ['customer_count', 'count', 'Customers'],
        ['ordering_customer_count', 'count', 'Who ordered'],
      ],
    },
    {
      name: 'days',
      title: 'By day',
      lead: 'All customers together.',
      columns: [['day', 'text', 'Day'], ...FIGURES],
    },
    {
      name: 'rows',
      title: 'By customer and window',
      lead: 'The latest first.',
      columns: [['window_start', 'time', 'Start'], ['customer_id', 'text', 'Customer'], ...FIGURES],
    },
  ],

  async read({ tx, config }, { customer, limit = USUAL_ROWS, ...days }) {
    const tables = config.mappings.filter(({ meaning }) => meaning.activity);
    if (tables.length === 0) {
      throw new NotMapped(
        'This report needs a table of views and orders to be mapped as activity.',
        'In trueup.yaml, add it under "activity:", with its key, customer, occurred_at and kind.',
      );
    }
    const scope = scopeOf(days, config.timezone);
    const found = await queryOne<Funnel>(
      tx,
      `WITH visits AS (
         SELECT date_bin('5 minutes', occurred_at, '1800-01-01Z') AS start, customer_id,
                count(*) FILTER (WHERE activity = 'VIEW') AS views, count(*) FILTER (WHERE activity = 'ORDER') AS orders
         FROM row_details detail
         WHERE activity IS NOT NULL AND ${isRowOf(tables)} AND ${scope.includes('occurred_at')} AND ${matches('customer_id', customer)}
         GROUP BY 1, 2)
       SELECT (SELECT to_json(total) FROM (
                 SELECT ${SUMS}, count(customer_id) AS customer_count, count(customer_id) FILTER (WHERE orders > 0) AS ordering_customer_count
                 FROM (SELECT customer_id, sum(views) AS views, sum(orders) AS orders FROM visits GROUP BY 1) customers) total) AS total,
              ARRAY(SELECT to_json(daily) FROM (
                 SELECT ${scope.dayOf('start')} AS day, ${SUMS}
                 FROM (SELECT start, sum(views) AS views, sum(orders) AS orders FROM visits GROUP BY 1) windows
                 GROUP BY 1 ORDER BY 1) daily) AS days,
              ARRAY(SELECT to_json(listed) FROM (
                 SELECT to_char(start, 'YYYY-MM-DD"T"HH24:MI:SS"Z"') AS window_start, customer_id, ${figures('views', 'orders')}
                 FROM (SELECT * FROM visits ORDER BY start DESC, customer_id LIMIT $1) latest
                 ORDER BY start DESC, customer_id) listed) AS rows,
              (SELECT count(*)::integer FROM visits) AS row_count`,
      [limit],
    );
    const { total, rows, row_count: count } = found;
    return {
      summary: `${counted(total.orders, 'order')} from ${counted(total.views, 'view')}`,
      warnings:
        rows.length < count
          ? [
              `The list has the latest ${rows.length.toLocaleString('en')} of ${counted(count, 'row')}. The totals are of all.`,
            ]
          : [],
      ...found,
    };
  },
});
