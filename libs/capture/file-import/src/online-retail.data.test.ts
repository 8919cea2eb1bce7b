import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { copyRetail, RETAIL_MAPPING, TestPipeline } from '@trueup/testing';
import { importFiles } from './import-files';
import { SAVED_WAYS } from './saved-ways.fixture';

// Daqing Chen, "Online Retail", UCI Machine Learning Repository.

const FILE = join(process.env.ONLINE_RETAIL_FOLDER, 'lines.csv.gz');
const SAMPLED_EVERY = 1_000;

let pipeline;
beforeAll(async () => {
  const samples = Object.keys(SAVED_WAYS).map((_, at) => [`sample${at}`, { ...RETAIL_MAPPING }]);
  pipeline = await TestPipeline.create({
    config: { timezone: 'Europe/London', sources: Object.fromEntries(samples) },
  });
  await copyRetail(pipeline.source, FILE);
});
afterAll(() => pipeline.close());

const linesOf = async (db, sql) =>
  (await db.query({ text: sql, rowMode: 'array' })).rows.map((row) => row.join(' ')).sort();

test('a sample gives the same entries in each way that it is saved', async () => {
  // Beside every thousandth line, the largest quantities and prices, which have thousands to mark.
  const expected = await linesOf(
    pipeline.source,
    `SELECT line_id, customer, trim_scale(-paid), at FROM payments JOIN raw USING (line_id)
     WHERE line_id % ${SAMPLED_EVERY} = 0 OR abs(quantity) >= 1000 OR abs(unit_price) >= 1000`,
  );
  const lines = gunzipSync(readFileSync(FILE)).toString().split(/\r?\n/);
  const table = [0, ...expected.map((one) => parseInt(one))].map((id) => lines[id].split(','));
  const context = pipeline.context();
  for (const [at, save] of Object.values(SAVED_WAYS).entries())
    await importFiles(context, [pipeline.write('sample', save(table, '£'))], { as: `sample${at}` });

  const entries = await linesOf(
    pipeline.ledger,
    `SELECT source_table, source_key, customer_id, trim_scale(amount), occurred_at
     FROM transaction_history`,
  );
  expect(entries).toEqual(
    Object.keys(SAVED_WAYS)
      .flatMap((_, at) => expected.map((one) => `sample${at} ${one}`))
      .sort(),
  );
});
