/** The figures that a window holds, besides those derived from them. */
export const FIGURES = ['gross', 'refunds', 'chargebacks', 'net', 'payment_count'] as const;

export const eachFigure = (sql: (figure: string) => string, separator = ', '): string =>
  FIGURES.map(sql).join(separator);

/** As SQL. Only someone writing to our tables can put a NaN there, but it must not stop a check. */
export const finiteOrZero = (column: string): string =>
  `CASE WHEN abs(${column}) < 1e300 THEN ${column} ELSE 0 END`;

/** The zone that the windows were made in, which changes only together with them. */
export const ZONE = '(SELECT timezone FROM pipeline)';

/** As SQL: what some entries of history add to each window that they fall in. */
export function windowTotals(entries: string): string {
  const ofType = (type: string) =>
    `coalesce(sum(amount) FILTER (WHERE transaction_type = '${type}'), 0)`;
  // Hours and days are rolled up from five minutes, which spares most of the time zone work.
  return `(
    SELECT window_size, window_start, currency, ${eachFigure((name) => `sum(${name}) AS ${name}`)}
    FROM (
      SELECT occurred_at - (wall_clock - date_bin('5 minutes', wall_clock, '1800-01-01')) AS start, currency,
             -${ofType('PAYMENT')} AS gross, ${ofType('REFUND')} AS refunds,
             ${ofType('CHARGEBACK')} AS chargebacks, -sum(amount) AS net,
             sum(CASE WHEN transaction_type <> 'PAYMENT' THEN 0 WHEN is_reversal THEN -1 ELSE 1 END) AS payment_count
      FROM ${entries} entry, LATERAL (SELECT occurred_at AT TIME ZONE ${ZONE} AS wall_clock OFFSET 0) zoned
      WHERE transaction_type IN ('PAYMENT', 'REFUND', 'CHARGEBACK')
      GROUP BY 1, 2
    ) five_minutes,
    LATERAL (VALUES ('5m', start), ('1h', date_trunc('hour', start, ${ZONE})),
                    ('1d', date_trunc('day', start, ${ZONE}))) sized (window_size, window_start)
    GROUP BY 1, 2, 3)`;
}

/** As SQL: whether the window in scope ends by the time that the pipeline has settled through. */
export const IS_SETTLED = `coalesce(
  CASE window_size
    WHEN '5m' THEN window_start + interval '5 minutes'
    WHEN '1h' THEN window_start + interval '1 hour'
    ELSE ((window_start AT TIME ZONE ${ZONE})::date + 1)::timestamp AT TIME ZONE ${ZONE}
  END <= (SELECT settled_through FROM pipeline), false)`;

/** As SQL: for each window, how far what it holds is from what these entries make it. */
export function windowDifferences(entries: string, windows = 'revenue_windows'): string {
  const difference = (name: string) => `coalesce(held.${name}, 0) - coalesce(due.${name}, 0)`;
  return `(
    SELECT window_size, window_start, currency,
           ${eachFigure((name) => `${difference(name)} AS ${name}, coalesce(held.${name}, 0) AS held_${name}, coalesce(due.${name}, 0) AS due_${name}`)}
    FROM ${windows} held FULL JOIN ${windowTotals(entries)} due USING (window_size, window_start, currency)
    WHERE ${eachFigure((name) => `${difference(name)} <> 0`, ' OR ')})`;
}
