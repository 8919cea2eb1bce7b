import { createReadStream, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { createBillingSchema, generate } from '@trueup/demo';
import { UserError } from '@trueup/errors';
import { type Database, withConnection } from '@trueup/postgres';
import { from as copyFrom } from 'pg-copy-streams';

export interface Input {
  /** The folder of Online Retail's lines.csv.gz. Without it, the generator's payments are used. */
  retail?: string;
  /** How many rows to make of the generator's. */
  events: number;
}

export const LINE_COLUMNS = `
  id bigint PRIMARY KEY, invoice_no text, customer_id text NOT NULL,
  amount numeric(14,3) NOT NULL, currency text NOT NULL, occurred_at timestamptz NOT NULL`;

export const LINES_MAPPING = {
  key: ['id'],
  type: { value: 'PAYMENT', if_negative: 'REFUND' },
  customer: 'customer_id',
  amount: 'amount',
  currency: 'currency',
  occurred_at: 'occurred_at',
};

/** Fills the table `input`, with ids from 1 in order of time. Each work draws its rows from it. */
export async function loadInput(source: Database, { retail, events }: Input): Promise<void> {
  await source.query(`CREATE UNLOGGED TABLE input (${LINE_COLUMNS})`);
  await (retail ? loadRetail(source, retail) : loadGenerated(source, events));
}

const RETAIL_FILE = 'lines.csv.gz';

export function requireRetail(folder: string): void {
  if (existsSync(join(folder, RETAIL_FILE))) return;
  throw new UserError(
    `${folder} has no ${RETAIL_FILE}.`,
    'Its columns are in docs/performance.md. Or leave out --retail.',
  );
}

async function loadRetail(source: Database, folder: string): Promise<void> {
  await withConnection(source, async (connection) => {
    await connection.query(
      `CREATE TEMPORARY TABLE raw (line_id bigint, invoice_no text, quantity integer, unit_price numeric,
                                   invoice_date timestamp, customer_id text, country text)`,
    );
    await pipeline(
      createReadStream(join(folder, RETAIL_FILE)),
      createGunzip(),
      connection.query(copyFrom('COPY raw FROM STDIN (FORMAT csv, HEADER)')),
    );
    await connection.query(
      `INSERT INTO input SELECT line_id, invoice_no, coalesce(customer_id, 'guest'), quantity * unit_price,
                                'GBP', invoice_date AT TIME ZONE 'Europe/London' FROM raw`,
    );
  });
}

const ROWS_PER_GENERATED_DAY = 2_000;
const MAX_GENERATED_DAYS = 120;

/** The generator plays a business out event by event, so its payments are repeated to fill the count. */
async function loadGenerated(source: Database, events: number): Promise<void> {
  const backfillDays = Math.min(MAX_GENERATED_DAYS, Math.ceil(events / ROWS_PER_GENERATED_DAY));
  await createBillingSchema(source);
  await generate(source, { ratePerSecond: 1, durationSeconds: 0, seed: 1, backfillDays });
  await source.query(
    `WITH money AS (
       SELECT invoice_id, customer_id, amount_minor / 100.0 AS amount, currency, completed_at AS at FROM billing.payments
       UNION ALL SELECT payment_id, customer_id, -abs(amount), currency, refunded_at FROM billing.refunds)
     INSERT INTO input
     SELECT row_number() OVER (ORDER BY at, copy), invoice_id, customer_id || '-' || copy % 4, amount, currency, at
     FROM money, generate_series(0, $1 / (SELECT count(*) FROM money)) copy ORDER BY 1 LIMIT $1`,
    [events],
  );
}
