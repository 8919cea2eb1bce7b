import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline as pipe } from 'node:stream/promises';
import { gunzipSync } from 'node:zlib';
import { withConnection } from '@trueup/postgres';
import { TestPipeline } from '@trueup/testing';
import { from as copyFrom } from 'pg-copy-streams';
import { importFiles } from './import-files';
import { SAVED_WAYS } from './saved-ways.fixture';

// Daqing Chen, "Online Retail", UCI Machine Learning Repository.

const FILE = join(process.env.ONLINE_RETAIL_FOLDER, 'lines.csv.gz');
const SAMPLED_EVERY = 1_000;
const LINES = {
  key: ['line_id'],
  type: { value: 'PAYMENT', if_negative: 'REFUND' },
  customer: { column: 'customer_id', default: 'guest' },
  amount: { column: 'quantity', times: 'unit_price' },
  currency: { value: 'GBP' },
  occurred_at: 'invoice_date',
};

let pipeline, text;
beforeAll(async () => {
  const samples = Object.keys(SAVED_WAYS).map((_, at) => [`sample${at}`, { ...LINES }]);
  pipeline = await TestPipeline.create({
    config: {
      timezone: 'Europe/London',
      sources: { lines: LINES, ...Object.fromEntries(samples) },
    },
    sql: `CREATE UNLOGGED TABLE raw (line_id bigint, invoice_no text, quantity integer, unit_price numeric,
                                     invoice_date timestamp, customer_id text, country text);
          CREATE VIEW lines AS
          SELECT line_id, coalesce(customer_id, 'guest') AS customer, quantity * unit_price AS paid,
                 invoice_date AT TIME ZONE 'Europe/London' AS at FROM raw`,
  });
  text = gunzipSync(readFileSync(FILE)).toString();
  await withConnection(pipeline.source, (connection) =>
    pipe(
      Readable.from(text),
      connection.query(copyFrom('COPY raw FROM STDIN (FORMAT csv, HEADER)')),
    ),
  );
});
afterAll(() => pipeline.close());

const linesOf = async (db, sql) =>
  (await db.query({ text: sql, rowMode: 'array' })).rows.map((row) => row.join(' ')).sort();

test('the file gives the balances and windows that plain SQL gives', async () => {
  const { ledger, source } = pipeline;
  const summary = JSON.parse(await pipeline.trueup('import', FILE, '--as', 'lines', '--json'));
  expect(summary).toMatchObject({ rows: 541_909, new: 541_909, held: 0 });

  expect(
    await linesOf(ledger, 'SELECT customer_id, trim_scale(current_balance) FROM customer_balances'),
  ).toEqual(await linesOf(source, 'SELECT customer, trim_scale(-sum(paid)) FROM lines GROUP BY 1'));
  expect(
    await linesOf(
      ledger,
      `SELECT window_size, window_start, trim_scale(gross), trim_scale(refunds), trim_scale(net), payment_count
       FROM revenue_windows`,
    ),
  ).toEqual(
    await linesOf(
      source,
      `SELECT size, start, trim_scale(sum(greatest(paid, 0))), trim_scale(-sum(least(paid, 0))),
              trim_scale(sum(paid)), count(*) FILTER (WHERE paid >= 0)
       FROM lines, LATERAL (VALUES ('5m', date_bin('5 minutes', at, '2000-01-01')), ('1h', date_trunc('hour', at)),
                                   ('1d', date_trunc('day', at, 'Europe/London'))) sized (size, start)
       GROUP BY 1, 2`,
    ),
  );
});

test('a sample gives the same entries in each way that it is saved', async () => {
  // Beside every thousandth line, the largest quantities and prices, which have thousands to mark.
  const expected = await linesOf(
    pipeline.source,
    `SELECT line_id, customer, trim_scale(-paid), at FROM lines JOIN raw USING (line_id)
     WHERE line_id % ${SAMPLED_EVERY} = 0 OR abs(quantity) >= 1000 OR abs(unit_price) >= 1000`,
  );
  const lines = text.split(/\r?\n/);
  const table = [0, ...expected.map((one) => parseInt(one))].map((id) => lines[id].split(','));
  const context = pipeline.context();
  for (const [at, save] of Object.values(SAVED_WAYS).entries())
    await importFiles(context, [pipeline.write('sample', save(table, '£'))], { as: `sample${at}` });

  const entries = await linesOf(
    pipeline.ledger,
    `SELECT source_table, source_key, customer_id, trim_scale(amount), occurred_at
     FROM transaction_history WHERE source_table <> 'lines'`,
  );
  expect(entries).toEqual(
    Object.keys(SAVED_WAYS)
      .flatMap((_, at) => expected.map((one) => `sample${at} ${one}`))
      .sort(),
  );
});
