import { queryOne } from '@trueup/postgres';
import type { TestPipeline } from '@trueup/testing';
import { type Input, LINES_MAPPING, loadInput } from '../input';
import { TENFOLD } from './tenfold';

const BATCH_ENTRIES = 8_000;
const ATTRIBUTES = ['status', 'payment_method', 'decline_reason', 'authorized_at', 'completed_at'];

export const DETAILED_CONFIG = {
  timezone: 'Europe/London',
  sources: {
    lines: {
      ...LINES_MAPPING,
      attributes: Object.fromEntries(ATTRIBUTES.map((one) => [one, one])),
    },
  },
};

const TYPE = "CASE WHEN amount < 0 THEN 'REFUND' ELSE 'PAYMENT' END";

/**
 * Writes history straight in SQL, since only reading it will be timed. The last year has made-up
 * details, and every day a made-up rate. Returns the number of entries.
 */
export async function fillLedger(pipeline: TestPipeline, input: Input): Promise<number> {
  const { ledger } = pipeline;
  await loadInput(ledger, input);
  await ledger.query('UPDATE pipeline SET timezone = $1', [DETAILED_CONFIG.timezone]);
  await ledger.query(
    `SELECT attach_history_month(month::date)
     FROM (SELECT min(occurred_at) - interval '10 years' AS first, max(occurred_at) AS last FROM input) span,
          generate_series(date_trunc('month', first), last, '1 month') month`,
  );
  const { rowCount } = await ledger.query(
    `INSERT INTO transaction_history (batch_id, occurred_at, origin, origin_offset, revision, is_reversal,
                                      source_table, source_key, customer_id, transaction_type, amount, currency)
     SELECT 1 + id / ${BATCH_ENTRIES}, occurred_at, 'file', id, 1, false, 'lines', id, customer_id, ${TYPE}, -amount, currency
     FROM (${TENFOLD}) line`,
  );
  await ledger.query(`
    INSERT INTO history_batches
    SELECT batch_id, batch_id, count(*), min(occurred_at), max(occurred_at) FROM transaction_history GROUP BY 1;
    INSERT INTO customer_balances SELECT customer_id, currency, sum(amount) FROM transaction_history GROUP BY 1, 2;
    INSERT INTO row_details (source_table, source_key, is_deleted, is_posted, customer_id, transaction_type,
                             currency, amount, occurred_at, authorized_at, completed_at, attributes)
    SELECT 'lines', id, false, id % 20 > 0, customer_id, ${TYPE}, currency, -amount,
           occurred_at, occurred_at - id % 5000 * interval '1 ms', occurred_at,
           jsonb_build_object('payment_method', 'method ' || id % 4) ||
           CASE id % 20 WHEN 0 THEN jsonb_build_object('status', 'declined', 'decline_reason', 'reason ' || id % 7)
                ELSE '{"status": "succeeded"}' END
    FROM input`);

  const { csv } = await queryOne<{ csv: string }>(
    ledger,
    `SELECT string_agg(format('%s,%s,USD,1.5873', day::date, currency), E'\\n') AS csv
     FROM (SELECT min(earliest) AS first, max(latest) AS last FROM history_batches) span,
          generate_series(first - interval '1 day', last + interval '1 day', '1 day') day,
          (SELECT DISTINCT currency FROM input WHERE currency <> 'USD') used`,
  );
  await pipeline.trueup(
    'rates',
    'import',
    pipeline.write('rates.csv', `date,base,quote,rate\n${csv}`),
  );
  await ledger.query('VACUUM ANALYZE');
  return rowCount ?? 0;
}
