// Each report as SQL on the reference schema. It shares nothing with the product.

const day = (time: string) => `(${time} AT TIME ZONE 'Europe/London')::date`;
const within = (time: string) => `${day(time)} BETWEEN $1 AND $2`;
const PAID = `amount_minor / CASE currency WHEN 'JPY' THEN 1.0 WHEN 'KWD' THEN 1000.0 ELSE 100.0 END`;

/** Needs the table `dollar_rates` (day, quote, rate) in the source. */
const MONEY = `(
  SELECT *, ${day('at')} AS day,
         CASE WHEN currency = 'USD' THEN net
              WHEN abs(cents - trunc(cents)) = 0.5 THEN round(cents / 2) / 50 ELSE round(cents) / 100 END AS dollars
  FROM (SELECT customer_id, currency, merchant, 'payment' AS kind, ${PAID} AS net, completed_at AS at
        FROM billing.payments WHERE status = 'succeeded'
        UNION ALL
        SELECT refund.customer_id, refund.currency, merchant, kind::text, -amount, refunded_at
        FROM billing.refunds refund LEFT JOIN billing.payments payment ON payment.id = payment_id) moves
  LEFT JOIN LATERAL (SELECT (100 * net)::numeric(60, 40) / rate AS cents FROM dollar_rates
                     WHERE quote = currency AND day <= ${day('at')} ORDER BY day DESC LIMIT 1) rated ON true
  WHERE ${within('at')}) money`;

const total = (kind: string) => `abs(sum(CASE kind WHEN '${kind}' THEN net ELSE 0 END))`;
const count = (kind: string) => `count(*) FILTER (WHERE kind = '${kind}')`;
const REVENUE = `${total('payment')} AS gross, ${total('refund')} AS refunds, ${total('chargeback')} AS chargebacks,
  sum(net) AS net, ${count('payment')} AS payment_count, sum(dollars) AS reporting_net`;

const refundRates = (groups: string, where: string) => `
  SELECT ${groups}, ${total('payment')} AS captured, ${total('refund')} AS refunded, ${count('refund')} AS refund_count,
         round(100 * ${total('refund')} / nullif(${total('payment')}, 0), 2) AS amount_percent,
         round(100.0 * ${count('refund')} / nullif(${count('payment')}, 0), 2) AS count_percent
  FROM ${MONEY} WHERE ${where} GROUP BY ${groups} ORDER BY ${groups}`;

// Postgres interpolates in floats, so the unit decides which way a figure such as 9215.55 rounds.
const rank = (share: number) =>
  `round((1000 * percentile_cont(${share}) WITHIN GROUP (ORDER BY ms / 1000))::numeric, 1)`;
const LATENCY = `count(*), round(avg(ms), 1) AS mean_ms, ${rank(0.5)} AS p50_ms, ${rank(0.95)} AS p95_ms, ${rank(0.99)} AS p99_ms
  FROM (SELECT *, 1000 * extract(epoch FROM completed_at - authorized_at) AS ms FROM billing.payments) timed
  WHERE status = 'succeeded' AND ${within('completed_at')}`;

const declines = (where: string) => `
  SELECT decline_reason AS reason, count(*) FROM billing.payments
  WHERE status = 'declined' AND ${within('completed_at')} AND ${where} GROUP BY 1 ORDER BY 2 DESC, 1`;

const VISITS = `count(*) FILTER (WHERE action = 'view') AS views, count(*) FILTER (WHERE action = 'order') AS orders
  FROM billing.visits WHERE ${within('visited_at')}`;

/** A report, its further parameters, one part of it, and what that should hold for days $1 to $2. */
export const REPORT_ORACLES: [string, object, string, string][] = [
  [
    'revenue',
    {},
    'rows',
    `SELECT day, currency, ${REVENUE} FROM ${MONEY} GROUP BY 1, 2 ORDER BY 1, 2`,
  ],
  ['revenue', {}, 'total', `SELECT sum(dollars) AS reporting_net FROM ${MONEY}`],
  [
    'revenue',
    {},
    'currencies',
    `SELECT row_number() OVER (ORDER BY sum(dollars) DESC) AS rank, currency, ${REVENUE} FROM ${MONEY} GROUP BY 2 ORDER BY 1`,
  ],
  [
    'revenue',
    { window: '5m', currency: 'kwd' },
    'rows',
    `SELECT date_bin('5 minutes', at, 'epoch') AS window_start, ${REVENUE} FROM ${MONEY} WHERE currency = 'KWD' GROUP BY 1 ORDER BY 1`,
  ],
  [
    'daily-recon',
    { merchant: 'web-store' },
    'rows',
    `SELECT ${day('completed_at')} AS day, 'PAYMENT' AS type, status, currency, count(*), sum(${PAID}) AS amount
     FROM billing.payments WHERE merchant = 'web-store' AND ${within('completed_at')} GROUP BY 1, 3, 4
     UNION ALL
     SELECT day, upper(kind), NULL, currency, count(*), -sum(net) FROM ${MONEY}
     WHERE merchant = 'web-store' AND kind <> 'payment' GROUP BY 1, 2, 4 ORDER BY 1, 3, 2, 4`,
  ],
  [
    'daily-recon',
    {},
    'totals',
    `SELECT currency, sum(net) AS realtime, sum(net) AS batch FROM ${MONEY} GROUP BY 1 ORDER BY 1`,
  ],
  ['refund-rate', {}, 'rows', refundRates('currency', 'true')],
  ['refund-rate', {}, 'days', refundRates('day, currency', 'true')],
  [
    'refund-rate',
    { merchant: 'marketplace' },
    'rows',
    refundRates('currency', "merchant = 'marketplace'"),
  ],
  ['latency', {}, 'rows', `SELECT payment_method, ${LATENCY} GROUP BY 1 ORDER BY 2 DESC, 1`],
  ['latency', {}, 'total', `SELECT ${LATENCY}`],
  [
    'latency',
    { payment_method: 'wallet' },
    'total',
    `SELECT ${LATENCY} AND payment_method = 'wallet'`,
  ],
  ['declines', {}, 'rows', declines('true')],
  ['declines', { merchant: 'mobile-app' }, 'rows', declines("merchant = 'mobile-app'")],
  [
    'declines',
    {},
    'total',
    `SELECT count(*) AS attempt_count, round(100 * avg((status = 'declined')::integer), 2) AS decline_percent
     FROM billing.payments WHERE ${within('completed_at')}`,
  ],
  [
    'segments',
    {},
    'rows',
    `SELECT CASE WHEN spent > 1000 THEN 'VIP' WHEN spent > 500 THEN 'Premium' WHEN spent > 100 THEN 'Regular' ELSE 'New' END AS segment,
            count(*) AS customer_count, sum(spent) AS spend, sum(payments) AS payment_count
     FROM (SELECT sum(dollars) AS spent, ${count('payment')} AS payments FROM ${MONEY} GROUP BY customer_id) customers
     GROUP BY 1 ORDER BY max(spent) DESC`,
  ],
  ['funnel', {}, 'total', `SELECT count(DISTINCT customer_id) AS customer_count, ${VISITS}`],
  ['funnel', {}, 'days', `SELECT ${day('visited_at')} AS day, ${VISITS} GROUP BY 1 ORDER BY 1`],
  [
    'funnel',
    { limit: '50' },
    'rows',
    `SELECT date_bin('5 minutes', visited_at, 'epoch') AS window_start, customer_id::text COLLATE "C", ${VISITS}
     GROUP BY 1, 2 ORDER BY 1 DESC, 2 LIMIT 50`,
  ],
];
