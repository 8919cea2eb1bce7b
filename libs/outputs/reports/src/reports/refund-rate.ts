import type { Config } from '@trueup/config';
import type { Queryable } from '@trueup/postgres';
import { counted } from '@trueup/text';
import { z } from 'zod';
import {
  having,
  isOfMerchant,
  isRowOf,
  leftOut,
  requireAttributes,
  sourcesOf,
} from '../mapped-tables';
import { DAYS, type ReportScope, MERCHANT, scopeOf } from '../parameters';
import { listRows, percent, tally } from '../report-sql';
import { windowLagWarnings } from '../shortfalls';
import type { Column, Row } from '../table-definition';
import { tableReport } from '../table-report';

const COLUMNS: Column[] = [
  ['currency', 'text', 'Currency'],
  ['captured', 'money', 'Captured'],
  ['refunded', 'money', 'Refunded'],
  ['amount_percent', 'percent', 'By amount'],
  ['capture_count', 'count', 'Captures'],
  ['refund_count', 'count', 'Refunds'],
  ['count_percent', 'percent', 'By count'],
  ['charged_back', 'money', 'Charged back'],
  ['chargeback_count', 'count'],
];

type Rates = Row & { day?: string | null; capture_count: number; refund_count: number };

export const refundRate = tableReport({
  name: 'refund-rate',
  title: 'Refund rate',
  description: 'refunds as a share of payments, by amount and by count',
  parameters: z.strictObject({ ...DAYS, ...MERCHANT }),
  tables: [
    {
      name: 'rows',
      title: 'By currency',
      lead: 'A refund counts on its own day. Chargebacks are in neither rate.',
      columns: COLUMNS,
    },
    {
      name: 'days',
      title: 'By day',
      lead: 'The same, for each business day.',
      columns: [['day', 'text', 'Day'], ...COLUMNS],
    },
  ],

  async read({ tx, config }, { merchant, ...days }) {
    const scope = scopeOf(days, config.timezone);
    const { figures, warnings } =
      merchant === undefined ? await ofAll(tx, scope) : ofMerchant(scope, config, merchant);
    const found = await listRows<Rates>(
      tx,
      `SELECT day, currency, sum(gross) AS captured, sum(refunds) AS refunded, ${percent('sum(refunds)', 'sum(gross)')} AS amount_percent,
              ${tally('sum(payment_count)')} AS capture_count, ${tally('sum(refund_count)')} AS refund_count,
              ${percent('sum(refund_count)', 'sum(payment_count)')} AS count_percent,
              sum(chargebacks) AS charged_back, ${tally('sum(chargeback_count)')} AS chargeback_count
       FROM ${figures} daily WHERE payment_count + refund_count + chargeback_count > 0
       GROUP BY currency, ROLLUP (day) ORDER BY day, currency`,
    );
    const rows = found.filter(({ day }) => day === null);
    const byDay = found.filter(({ day }) => day !== null);
    for (const row of rows) delete row.day;
    const total = (name: 'capture_count' | 'refund_count') =>
      rows.reduce((sofar, row) => sofar + row[name], 0);
    return {
      summary: `${counted(total('refund_count'), 'refund')} against ${counted(total('capture_count'), 'capture')}`,
      warnings,
      rows,
      days: byDay,
    };
  },
});

async function ofAll(tx: Queryable, scope: ReportScope) {
  const figures = `(SELECT ${scope.dayOf('window_start')} AS day, * FROM revenue_windows
                    WHERE window_size = '1d' AND ${scope.includes('window_start')})`;
  return { figures, warnings: await windowLagWarnings(tx) };
}

/** The windows know no merchant, so the same figures are made from the rows. */
function ofMerchant(scope: ReportScope, config: Config, merchant: string) {
  const [payments, refunds] = [
    sourcesOf(config, 'PAYMENT'),
    sourcesOf(config, 'REFUND', 'CHARGEBACK'),
  ];
  const linked = having(refunds, 'payment');
  const used = [
    ...requireAttributes(payments, 'merchant'),
    ...linked,
    ...having(refunds, 'merchant'),
  ];
  if (refunds.length > 0 && linked.length === 0) requireAttributes(refunds, 'merchant');

  const ofType = (type: string, amount: string, count: string) =>
    `coalesce(${type === 'PAYMENT' ? '-' : ''}sum(amount) FILTER (WHERE transaction_type = '${type}'), 0) AS ${amount},
     count(*) FILTER (WHERE transaction_type = '${type}') AS ${count}`;
  const figures = `(
    SELECT ${scope.dayOf('occurred_at')} AS day, currency, ${ofType('PAYMENT', 'gross', 'payment_count')},
           ${ofType('REFUND', 'refunds', 'refund_count')}, ${ofType('CHARGEBACK', 'chargebacks', 'chargeback_count')}
    FROM row_details detail
    WHERE is_posted AND ${isRowOf(used)} AND ${scope.includes('occurred_at')} AND ${isOfMerchant(config, merchant)}
    GROUP BY 1, 2)`;
  return { figures, warnings: leftOut([...new Set([...payments, ...refunds])], used) };
}
