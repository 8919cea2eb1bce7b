import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline as pipe } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { withConnection } from '@trueup/postgres';
import { TestPipeline } from '@trueup/testing';
import { from as copyFrom } from 'pg-copy-streams';

// Daqing Chen, "Online Retail", UCI Machine Learning Repository.

let pipeline;
afterAll(() => pipeline.close());

test('Online Retail comes out at its published figures', async () => {
  pipeline = await TestPipeline.create({
    config: {
      timezone: 'Europe/London',
      sources: {
        'public.lines': {
          key: ['line_id'],
          type: { column: 'kind', values: { payment: 'PAYMENT', refund: 'REFUND' } },
          customer: { column: 'customer_id', default: 'guest' },
          amount: 'amount',
          currency: { value: 'GBP' },
          occurred_at: 'invoice_date',
        },
      },
    },
    sql: `CREATE UNLOGGED TABLE raw (line_id bigint, invoice_no text, quantity integer, unit_price numeric,
                                     invoice_date timestamp, customer_id text, country text)`,
  });
  await withConnection(pipeline.source, (connection) =>
    pipe(
      createReadStream(join(process.env.DATA_FOLDER, 'lines.csv.gz')),
      createGunzip(),
      connection.query(copyFrom('COPY raw FROM STDIN (FORMAT csv, HEADER)')),
    ),
  );
  await pipeline.source.query(
    `CREATE TABLE lines AS
     SELECT line_id, invoice_no, customer_id, invoice_date, quantity * unit_price AS amount,
            CASE WHEN quantity * unit_price < 0 THEN 'refund' ELSE 'payment' END AS kind FROM raw;
     ALTER TABLE lines ADD PRIMARY KEY (line_id)`,
  );

  await pipeline.trueup('migrate');
  await pipeline.start();

  const { rows } = await pipeline.ledger.query(
    `SELECT (SELECT count(*) FROM transaction_history) AS entries,
            (SELECT count(*) FROM customer_balances) AS balances,
            (SELECT trim_scale(sum(current_balance)) FROM customer_balances) AS owed,
            (SELECT trim_scale(current_balance) FROM customer_balances WHERE customer_id = 'guest') AS guests,
            (SELECT count(*) FROM dead_letters) AS letters,
            count(*) AS days, sum(gross)::numeric(20,3) AS gross, sum(refunds)::numeric(20,3) AS refunds
     FROM revenue_windows WHERE window_size = '1d'`,
  );
  expect(rows[0]).toEqual({
    entries: '541909',
    balances: '4373',
    owed: '-9747747.934',
    guests: '-1447682.12',
    letters: '0',
    days: '305',
    gross: '10666684.544',
    refunds: '918936.610',
  });
  expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match', code: 0 });
});
