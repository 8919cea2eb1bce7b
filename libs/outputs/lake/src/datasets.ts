import type { Config } from '@trueup/config';
import { ZONE } from '@trueup/windows';
import { PRECISION } from './parquet-writer';

/** Files that show the ledger as it stands, and are replaced when their rows change. */
export interface Dataset {
  folder: string;
  /** As SQL. */
  rows: string;
  /** The levels of its folders, each with its value as SQL over the rows. */
  partitions: Record<string, string>;
  /** As SQL: values that change whenever the rows are likely to have. */
  indicators: string[];
}

export const HISTORY_HEAD = 'SELECT max(position) FROM history_batches';
const LAST_ERASURE = 'SELECT max(id) FROM erasures';
const LAST_RUN = 'SELECT max(id) FROM reconciliation_runs';

const byMonth = (time: string) => ({
  year: `to_char(${time}, 'YYYY')`,
  month: `to_char(${time}, 'MM')`,
});

const total = (type: string, sign = '') =>
  `coalesce(${sign}sum(amount) FILTER (WHERE transaction_type = '${type}'), 0)`;

/** For an amount that is not in the books: it may be just the typo that a rule held back. */
const unlessTooLarge = (amount: string, { decimals }: Config['lake']) =>
  `CASE WHEN abs(${amount}) < 1e${PRECISION - decimals} THEN ${amount} END`;

const dailyRevenue: Dataset = {
  folder: 'aggregated/daily_revenue',
  rows: `SELECT (window_start AT TIME ZONE ${ZONE})::date AS day, currency,
                gross, refunds, chargebacks, net, payment_count, restated_at, reporting_currency,
                CASE WHEN unvalued_count = 0 THEN reporting_net END AS reporting_net
         FROM revenue_windows, valuation WHERE window_size = '1d'`,
  partitions: { year: "to_char(day, 'YYYY')" },
  indicators: ["SELECT array_agg(position ORDER BY feed) FROM followers WHERE name = 'aggregator'"],
};

const customerMetrics: Dataset = {
  folder: 'aggregated/customer_metrics',
  // A row's stored posting is its standing entry, so reversed ones leave no trace here.
  rows: `SELECT customer_id, currency, sum(amount) AS balance, count(*) AS transaction_count,
                ${total('PAYMENT', '-')} AS paid, ${total('REFUND')} AS refunded, ${total('CHARGEBACK')} AS charged_back,
                min(occurred_at) AS first_transaction_at, max(occurred_at) AS last_transaction_at
         FROM source_rows WHERE amount IS NOT NULL GROUP BY 1, 2`,
  partitions: {},
  indicators: [HISTORY_HEAD],
};

const reconciliation = (lake: Config['lake']): Dataset => ({
  folder: 'reconciliation',
  rows: `SELECT id AS run_id, requested_by, status, started_at, finished_at, from_day, to_day,
                (report ->> 'finding_count')::bigint AS finding_count,
                total.day, total.currency, total.realtime AS realtime_net, ${unlessTooLarge('total.batch', lake)} AS batch_net
         FROM reconciliation_runs
         LEFT JOIN json_to_recordset(report -> 'totals') AS total (day date, currency text, realtime numeric, batch numeric) ON true`,
  partitions: byMonth('started_at'),
  indicators: [LAST_RUN],
});

const discrepancies: Dataset = {
  folder: 'reconciliation/discrepancies',
  rows: `SELECT id AS run_id, started_at, finding.*
         FROM reconciliation_runs, json_to_recordset(report -> 'findings') AS finding (
           source_table text, source_key text, kind text, cause text, customer_id text, realtime json, batch json)`,
  partitions: byMonth('started_at'),
  indicators: [LAST_RUN, LAST_ERASURE],
};

const curated = (lake: Config['lake']): Dataset => ({
  folder: 'curated',
  rows: `SELECT source.source_table, stored.source_key, (dated.occurred_at AT TIME ZONE ${ZONE})::date AS business_day,
                dated.occurred_at, attributes ->> 'merchant' AS merchant_id,
                coalesce(stored.customer_id, details.customer_id) AS customer_id,
                coalesce(stored.transaction_type, details.transaction_type) AS transaction_type,
                coalesce(stored.currency, details.currency) AS currency,
                stored.amount IS NOT NULL AS is_posted, stored.amount, stored.tax_amount,
                CASE WHEN stored.amount IS NULL THEN ${unlessTooLarge('details.amount', lake)} END AS unposted_amount,
                attributes ->> 'status' AS status, attributes
         FROM source_rows stored
         JOIN sources source ON source.id = stored.source_id AND source.meaning ? 'amount'
         LEFT JOIN row_details details
           ON (details.source_table, details.source_key) = (source.source_table, stored.source_key),
         LATERAL (SELECT coalesce(stored.occurred_at, details.occurred_at) AS occurred_at) dated
         WHERE NOT stored.is_deleted AND dated.occurred_at IS NOT NULL`,
  partitions: {
    day: 'business_day',
    ...(lake.merchant_folders && { merchant: 'left(merchant_id, 255)' }),
  },
  indicators: [HISTORY_HEAD, LAST_ERASURE],
});

export const datasetsOf = ({ lake }: Config): Dataset[] => [
  dailyRevenue,
  customerMetrics,
  reconciliation(lake),
  discrepancies,
  curated(lake),
];
