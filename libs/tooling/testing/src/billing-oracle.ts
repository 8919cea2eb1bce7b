import { type Queryable, queryRows } from '@trueup/postgres';

// Written by hand for the reference schema and its trueup.yaml. It shares nothing with the product.

const EFFECTS = `
  SELECT customer_id, currency, 'owed' AS kind, total AS amount, issued_at AS at
  FROM billing.invoices WHERE status IN ('open', 'paid')
  UNION ALL
  SELECT customer_id, currency, 'paid',
         amount_minor / CASE currency WHEN 'JPY' THEN 1.0 WHEN 'KWD' THEN 1000.0 ELSE 100.0 END, completed_at
  FROM billing.payments WHERE status = 'succeeded'
  UNION ALL
  SELECT customer_id, currency, kind::text, abs(amount), refunded_at FROM billing.refunds
  UNION ALL
  SELECT customer_id, currency, 'owed', amount, posted_at FROM billing.transactions`;

const SOURCE_BALANCES = `
  SELECT concat_ws(' ', customer_id, currency, trim_scale(balance)) AS line
  FROM (SELECT customer_id, currency, sum(CASE kind WHEN 'paid' THEN -amount ELSE amount END) AS balance
        FROM (${EFFECTS}) effects GROUP BY 1, 2) balances
  WHERE balance <> 0`;

const SOURCE_WINDOWS = `
  SELECT concat_ws(' ', size, start, currency, trim_scale(gross), trim_scale(refunds), trim_scale(chargebacks),
                   trim_scale(gross - refunds - chargebacks), payments) AS line
  FROM (SELECT size, start, currency,
               sum(CASE kind WHEN 'paid' THEN amount ELSE 0 END) AS gross,
               sum(CASE kind WHEN 'refund' THEN amount ELSE 0 END) AS refunds,
               sum(CASE kind WHEN 'chargeback' THEN amount ELSE 0 END) AS chargebacks,
               count(*) FILTER (WHERE kind = 'paid') AS payments
        FROM (${EFFECTS}) effects,
        LATERAL (VALUES ('5m', date_bin('5 minutes', at, 'epoch')), ('1h', date_bin('1 hour', at, 'epoch')),
                        ('1d', (at AT TIME ZONE 'Europe/London')::date::timestamp AT TIME ZONE 'Europe/London')
                ) windows (size, start)
        WHERE kind <> 'owed' GROUP BY 1, 2, 3) figures
  WHERE (gross, refunds, chargebacks, payments) <> (0, 0, 0, 0)`;

const LEDGER_BALANCES = `
  SELECT concat_ws(' ', customer_id, currency, trim_scale(current_balance)) AS line
  FROM customer_balances WHERE current_balance <> 0`;

const LEDGER_WINDOWS = `
  SELECT concat_ws(' ', window_size, window_start, currency, trim_scale(gross), trim_scale(refunds),
                   trim_scale(chargebacks), trim_scale(net), payment_count) AS line
  FROM revenue_windows WHERE (gross, refunds, chargebacks, net, payment_count) <> (0, 0, 0, 0, 0)`;

export interface BillingComparison {
  /** How many figures the source gave. */
  balances: number;
  windows: number;
  differences: string[];
}

/** Compares every balance and window with SQL on the source, which must be at rest. */
export async function compareWithBilling(
  source: Queryable,
  ledger: Queryable,
): Promise<BillingComparison> {
  const lines = async (db: Queryable, sql: string) =>
    new Set((await queryRows<{ line: string }>(db, sql)).map(({ line }) => line));
  const differences: string[] = [];
  const compare = async (sourceSql: string, ledgerSql: string) => {
    const [due, held] = await Promise.all([lines(source, sourceSql), lines(ledger, ledgerSql)]);
    for (const line of due) if (!held.has(line)) differences.push(`source: ${line}`);
    for (const line of held) if (!due.has(line)) differences.push(`ledger: ${line}`);
    return due.size;
  };
  const balances = await compare(SOURCE_BALANCES, LEDGER_BALANCES);
  return { balances, windows: await compare(SOURCE_WINDOWS, LEDGER_WINDOWS), differences };
}
