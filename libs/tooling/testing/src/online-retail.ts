import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { type Database, withConnection } from '@trueup/postgres';
import { from as copyFrom } from 'pg-copy-streams';

// Daqing Chen, "Online Retail", UCI Machine Learning Repository.

/** The mapping of `lines.csv.gz`. Its times are London's. */
export const RETAIL_MAPPING = {
  key: ['line_id'],
  type: { value: 'PAYMENT', if_negative: 'REFUND' },
  customer: { column: 'customer_id', default: 'guest' },
  amount: { column: 'quantity', times: 'unit_price' },
  currency: { value: 'GBP' },
  occurred_at: 'invoice_date',
};

/** Has Postgres read the file into the table `raw`. The view `payments` is what each line means. */
export function copyRetail(db: Database, file: string): Promise<void> {
  return withConnection(db, async (connection) => {
    await connection.query(
      `CREATE UNLOGGED TABLE raw (line_id bigint, invoice_no text, quantity integer, unit_price numeric,
                                  invoice_date timestamp, customer_id text, country text);
       CREATE VIEW payments AS
       SELECT line_id, coalesce(customer_id, 'guest') AS customer, quantity * unit_price AS paid,
              invoice_date AT TIME ZONE 'Europe/London' AS at FROM raw`,
    );
    await pipeline(
      createReadStream(file),
      createGunzip(),
      connection.query(copyFrom('COPY raw FROM STDIN (FORMAT csv, HEADER)')),
    );
  });
}
