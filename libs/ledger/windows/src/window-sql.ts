import { ONE_ENTRY } from '@trueup/followers';

/** The figures of a window that are reconciled with the source. */
export const FIGURES = ['gross', 'refunds', 'chargebacks', 'net', 'payment_count'] as const;

/** Those in the reporting currency, which need `valued_entries` rather than plain history. */
export const CONVERTED_FIGURES = [
  'reporting_gross',
  'reporting_refunds',
  'reporting_chargebacks',
  'reporting_net',
  'unvalued_count',
] as const;

export const ALL_FIGURES = [
  ...FIGURES,
  'refund_count',
  'chargeback_count',
  ...CONVERTED_FIGURES,
] as const;

type Figure = (typeof ALL_FIGURES)[number];

export const eachFigure = (
  sql: (figure: Figure) => string,
  separator = ', ',
  figures: readonly Figure[] = FIGURES,
): string => figures.map(sql).join(separator);

/** As SQL. Only someone writing to our tables can put a NaN there, but it must not stop a check. */
export const finiteOrZero = (column: string): string =>
  `CASE WHEN abs(${column}) < 1e300 THEN ${column} ELSE 0 END`;

/** The zone that the windows were made in, which changes only together with them. */
export const ZONE = '(SELECT timezone FROM pipeline)';

export const IS_REVENUE = "transaction_type IN ('PAYMENT', 'REFUND', 'CHARGEBACK')";
/** Nothing is worth nothing at any rate, so an amount of zero waits for none. */
export const IS_UNVALUED = 'rate_source IS NULL AND amount <> 0';

const CONVERTED_SUMS = `, sum(reporting_amount) AS value, sum(${ONE_ENTRY}) FILTER (WHERE ${IS_UNVALUED}) AS unvalued`;

const ofType = (column: string, type: string) =>
  `sum(${column}) FILTER (WHERE transaction_type = '${type}')`;

const TOTALS: Record<Figure, string> = {
  gross: `-${ofType('amount', 'PAYMENT')}`,
  refunds: ofType('amount', 'REFUND'),
  chargebacks: ofType('amount', 'CHARGEBACK'),
  net: '-sum(amount)',
  payment_count: ofType('entries', 'PAYMENT'),
  refund_count: ofType('entries', 'REFUND'),
  chargeback_count: ofType('entries', 'CHARGEBACK'),
  reporting_gross: `-${ofType('value', 'PAYMENT')}`,
  reporting_refunds: ofType('value', 'REFUND'),
  reporting_chargebacks: ofType('value', 'CHARGEBACK'),
  reporting_net: '-sum(value)',
  unvalued_count: 'sum(unvalued)',
};

const WALL_CLOCK = `(occurred_at AT TIME ZONE ${ZONE})`;
// Since 1973 every zone has been a multiple of five minutes from UTC, and needs no looking up.
const FIVE_MINUTES_START = `CASE
  WHEN occurred_at >= '1973-01-01Z' THEN date_bin('5 minutes', occurred_at, 'epoch')
  ELSE occurred_at - (${WALL_CLOCK} - date_bin('5 minutes', ${WALL_CLOCK}, '1800-01-01')) END`;

/** As SQL: what some entries of history add to each window that they fall in. */
export function windowTotals(entries: string, figures: readonly Figure[] = FIGURES): string {
  const isConverted = CONVERTED_FIGURES.some((name) => figures.includes(name));
  // Hours and days are rolled up from five minutes, which spares most of the time zone work.
  return `(
    SELECT window_size, window_start, currency,
           ${eachFigure((name) => `coalesce(${TOTALS[name]}, 0) AS ${name}`, ', ', figures)}
    FROM (
      SELECT ${FIVE_MINUTES_START} AS start, currency, transaction_type,
             sum(amount) AS amount, sum(${ONE_ENTRY}) AS entries ${isConverted ? CONVERTED_SUMS : ''}
      FROM ${entries} entry WHERE ${IS_REVENUE}
      GROUP BY 1, 2, 3
    ) five_minutes,
    LATERAL (VALUES ('5m', start), ('1h', date_trunc('hour', start, ${ZONE})),
                    ('1d', date_trunc('day', start, ${ZONE}))) sized (window_size, window_start)
    GROUP BY 1, 2, 3)`;
}

/** As SQL: the business day of the window in scope. */
export const WINDOW_DAY = `(window_start AT TIME ZONE ${ZONE})::date`;

/** As SQL: whether the window in scope ends by the time that the pipeline has settled through. */
export const IS_SETTLED = `coalesce(
  CASE window_size
    WHEN '5m' THEN window_start + interval '5 minutes'
    WHEN '1h' THEN window_start + interval '1 hour'
    ELSE (${WINDOW_DAY} + 1)::timestamp AT TIME ZONE ${ZONE}
  END <= (SELECT settled_through FROM pipeline), false)`;

/** As SQL: for each window, how far what it holds is from what these entries make it. */
export function windowDifferences(
  entries: string,
  windows = 'revenue_windows',
  figures: readonly Figure[] = FIGURES,
): string {
  const difference = (name: string) => `coalesce(held.${name}, 0) - coalesce(due.${name}, 0)`;
  return `(
    SELECT window_size, window_start, currency,
           ${eachFigure((name) => `${difference(name)} AS ${name}, coalesce(held.${name}, 0) AS held_${name}, coalesce(due.${name}, 0) AS due_${name}`, ', ', figures)}
    FROM ${windows} held FULL JOIN ${windowTotals(entries, figures)} due USING (window_size, window_start, currency)
    WHERE ${eachFigure((name) => `${difference(name)} <> 0`, ' OR ', figures)})`;
}
