import { type Amount, formatAmount, parseCurrency } from '@trueup/money';
import { type Queryable, queryOne } from '@trueup/postgres';
import { isRevalued, pendingRevaluations } from '@trueup/rates';
import { counted } from '@trueup/text';
import { eachFigure, WINDOW_DAY, WINDOWS_FOLLOWER, ZONE } from '@trueup/windows';
import { z } from 'zod';
import { DAYS, matches, scopeOf, textParameter } from '../parameters';
import { HOW_TO_VALUE, REVALUING } from '../rate-warnings';
import { BadReportRequest } from '../report';
import { listRows, percent, tally } from '../report-sql';
import { windowLagWarnings } from '../shortfalls';
import type { Column } from '../table-definition';
import { tableReport } from '../table-report';

const AMOUNTS = ['gross', 'refunds', 'chargebacks', 'net'];
const each = (sql: (name: string) => string) => AMOUNTS.map(sql).join(', ');

const PREVIOUS_START = {
  '5m': "this.window_start - interval '5 minutes'",
  '1h': "this.window_start - interval '1 hour'",
  '1d': `date_trunc('day', this.window_start - interval '12 hours', ${ZONE})`,
};

const NATIVE: Column[] = [
  ['gross', 'money', 'Gross'],
  ['refunds', 'money', 'Refunds'],
  ['chargebacks', 'money', 'Chargebacks'],
  ['net', 'money', 'Net'],
  ['payment_count', 'count', 'Payments'],
];
const CONVERTED: Column[] = [
  ['reporting_gross', 'converted'],
  ['reporting_refunds', 'converted'],
  ['reporting_chargebacks', 'converted'],
  ['reporting_net', 'converted', 'Net'],
  ['unvalued_count', 'count'],
];

// A converted sum is whole, or it is null.
const CONVERTED_SUMS = `
  ${each((name) => `CASE WHEN bool_and(is_valued) IS NOT false THEN coalesce(sum(reporting_${name}), 0) END AS reporting_${name}`)},
  ${tally('sum(payment_count)')} AS payment_count, ${tally('sum(unvalued_count)')} AS unvalued_count`;

interface Total {
  reporting_net: Amount | null;
  unvalued_count: number;
}

export const revenue = tableReport({
  name: 'revenue',
  title: 'Revenue',
  description: 'cash revenue by window and by currency, with its trend',
  parameters: z.strictObject({
    ...DAYS,
    currency: textParameter('only this currency'),
    window: z
      .enum(['5m', '1h', '1d'], 'must be 5m, 1h or 1d')
      .optional()
      .describe('5m, 1h or 1d (default: 1d)'),
  }),
  tables: [
    {
      name: 'total',
      title: 'Total',
      lead: 'Each entry at the rate of its own business day.',
      columns: [
        ['reporting_gross', 'converted', 'Gross'],
        ['reporting_refunds', 'converted', 'Refunds'],
        ['reporting_chargebacks', 'converted', 'Chargebacks'],
        ['reporting_net', 'converted', 'Net'],
        ['payment_count', 'count', 'Payments'],
        ['unvalued_count', 'count', 'Without a rate'],
      ],
    },
    {
      name: 'currencies',
      title: 'Currencies',
      lead: 'Ranked by net revenue, once converted.',
      columns: [
        ['rank', 'count', 'Rank'],
        ['currency', 'text', 'Currency'],
        ...NATIVE,
        ...CONVERTED,
        ['share_percent', 'percent', 'Share'],
      ],
    },
    {
      name: 'rows',
      title: 'Windows',
      lead: 'The change is in net revenue, against the window just before.',
      columns: [
        ['day', 'text'],
        ['window_size', 'text'],
        ['window_start', 'time', 'Start'],
        ['currency', 'text', 'Currency'],
        ...NATIVE,
        ['average_payment', 'decimal'],
        ...CONVERTED,
        ['previous_net', 'money'],
        ['change_percent', 'percent', 'Change'],
        ['trend', 'text'],
        ['status', 'text'],
        ['restated_at', 'time'],
      ],
    },
  ],

  async read({ tx, config, reportingCurrency }, { currency, window = '1d', ...days }) {
    const code = currency && (await knownCurrency(tx, currency));
    const pending = await pendingRevaluations(tx, WINDOWS_FOLLOWER);
    const windows = (size: string) => `(
      SELECT *, unvalued_count = 0 AND NOT ${isRevalued(pending, 'held.currency', WINDOW_DAY)} AS is_valued
      FROM revenue_windows held
      WHERE window_size = '${size}' AND ${scopeOf(days, config.timezone).includes('window_start')}
        AND ${matches('currency', code)} AND (${eachFigure((name) => `${name} <> 0`, ' OR ')}))`;

    const rows = await listRows(
      tx,
      `SELECT ${WINDOW_DAY} AS day, window_size, window_start, currency, ${each((name) => name)},
              ${tally('payment_count')} AS payment_count, average_payment,
              ${each((name) => `CASE WHEN is_valued THEN reporting_${name} END AS reporting_${name}`)},
              ${tally('unvalued_count')} AS unvalued_count, previous_net,
              ${percent('net - previous_net', 'abs(previous_net)')} AS change_percent,
              CASE sign(net - previous_net) WHEN 1 THEN 'up' WHEN -1 THEN 'down' ELSE 'flat' END AS trend,
              status, restated_at
       FROM ${windows(window)} this,
       LATERAL (SELECT coalesce(sum(net), 0) AS previous_net FROM revenue_windows
                WHERE window_size = this.window_size AND window_start = ${PREVIOUS_START[window]} AND currency = this.currency) previous
       ORDER BY window_start, currency`,
    );
    const currencies = await listRows(
      tx,
      `SELECT CASE WHEN reporting_net IS NOT NULL THEN (rank() OVER (ORDER BY reporting_net DESC NULLS LAST))::integer END AS rank, *,
              CASE WHEN every(reporting_net IS NOT NULL) OVER () THEN ${percent('reporting_net', 'sum(reporting_net) OVER ()')} END AS share_percent
       FROM (SELECT currency, ${each((name) => `sum(${name}) AS ${name}`)}, ${CONVERTED_SUMS} FROM ${windows('1d')} daily GROUP BY 1) sums
       ORDER BY rank, currency`,
    );
    const total = await queryOne<Total>(tx, `SELECT ${CONVERTED_SUMS} FROM ${windows('1d')} daily`);

    const { reporting_net: net, unvalued_count: unvalued } = total;
    const lacking = currencies.filter((one) => one.unvalued_count !== 0).map((one) => one.currency);
    const warning =
      unvalued > 0
        ? `No rate for ${counted(unvalued, 'entry', 'entries')} in ${lacking.join(', ')}. ${HOW_TO_VALUE}`
        : REVALUING;
    return {
      summary:
        net === null
          ? `Net revenue in ${reportingCurrency} is incomplete`
          : `Net revenue of ${formatAmount(net, reportingCurrency)} ${reportingCurrency}`,
      warnings: [...(net === null ? [warning] : []), ...(await windowLagWarnings(tx))],
      total,
      currencies,
      rows,
    };
  },
});

/** Where the rule `currency_unknown` does not hold them, the books have codes such as USDC too. */
async function knownCurrency(tx: Queryable, text: string): Promise<string> {
  const code = parseCurrency(text);
  if (code) return code;
  const own = text.replace(/[a-z]/g, (letter) => letter.toUpperCase());
  const sql = 'SELECT FROM customer_balances WHERE currency = $1 LIMIT 1';
  if ((await tx.query(sql, [own])).rowCount) return own;
  throw new BadReportRequest(
    'The currency is not known.',
    'Give an ISO 4217 code such as EUR, or one that the ledger has.',
  );
}
