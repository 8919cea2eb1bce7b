import { addDays, businessDay } from '@trueup/calendar';
import { generate, madeUpRates } from '@trueup/demo';
import { saveQuotes } from '@trueup/rates';
import { findReport, runReport } from '@trueup/reports';
import { billing, eventually, TestPipeline } from '@trueup/testing';
import { updateSpend, updateWindows } from '@trueup/windows';
import { REPORT_ORACLES } from './reports.fixture';

const TODAY = businessDay(Date.now(), 'Europe/London');
const SOME_DAYS = { from: addDays(TODAY, -6), to: addDays(TODAY, -2) };

let pipeline, context;

beforeAll(async () => {
  pipeline = await TestPipeline.create(billing());
  context = pipeline.context();
  const workload = { ratePerSecond: 10_000, seed: 1, backfillDays: 8 };
  await generate(pipeline.source, { ...workload, durationSeconds: 0 });
  const services = await pipeline.start();
  // Edits and deletes, streamed. The rates come last, so that everything is revalued.
  await generate(pipeline.source, { ...workload, durationSeconds: 0.15 });
  expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match' });
  // The projector sets it every few seconds, and the stream's lag is counted from it.
  await eventually(async () => {
    const { rowCount } = await context.ledger.query(
      'SELECT FROM pipeline WHERE watermark <= now()',
    );
    expect(rowCount).toBe(1);
  });
  await services.stop();
  await updateSpend(context.ledger);

  const quotes = madeUpRates(1, { from: addDays(TODAY, -40), to: addDays(TODAY, 1) });
  await saveQuotes(context.ledger, quotes, {
    actor: 'ann',
    action: 'rates import',
    origin: 'test',
  });
  await updateWindows(context.ledger, 0);
  await updateSpend(context.ledger);
  await pipeline.source.query('CREATE TABLE dollar_rates (day date, quote text, rate numeric)');
  await pipeline.source.query(
    'INSERT INTO dollar_rates SELECT * FROM json_populate_recordset(NULL::dollar_rates, $1)',
    [JSON.stringify(quotes)],
  );
});
afterAll(() => pipeline.close());

const read = (name, parameters) => runReport(context, findReport(name), parameters);
const trimmed = (value) => String(value).replace(/^(-?\d+)(?:(\.\d*[1-9])|\.)0*$/, '$1$2');

async function expectAsInSource(found, sql, { from, to }) {
  const { rows } = await pipeline.source.query(sql, [from, to]);
  const format = (row) =>
    Object.keys(rows[0])
      .map((name) => `${name} ${trimmed(row[name])}`)
      .join(', ');
  expect(rows).not.toEqual([]);
  expect([found].flat().map(format)).toEqual(rows.map(format));
}

test.each(REPORT_ORACLES)(
  '%s %j: its %s equal SQL on the source',
  async (name, more, part, sql) => {
    await expectAsInSource((await read(name, { ...SOME_DAYS, ...more }))[part], sql, SOME_DAYS);
    if (name === 'daily-recon') return;
    await expectAsInSource((await read(name, more))[part], sql, {
      from: '2000-01-01',
      to: '2100-01-01',
    });
  },
);

test("daily-recon gives a day's result, and none for a day that no run has seen", async () => {
  expect(await read('daily-recon', { date: SOME_DAYS.to })).toMatchObject({
    reconciliation: { status: 'match', finding_count: 0 },
    warnings: [],
  });
  expect((await read('daily-recon', { date: addDays(TODAY, 2) })).reconciliation.status).toBe(
    'not_checked',
  );
});

test('data-quality counts the rows of a table that was only snapshotted, and finds no fault', async () => {
  const { sources, rows } = await read('data-quality', {});
  const merchants = await pipeline.source.query('SELECT FROM billing.merchants');
  expect(sources).toContainEqual(
    expect.objectContaining({ source_table: 'billing.merchants', applied: merchants.rowCount }),
  );
  expect(rows[0]).toMatchObject({ measure: 'pass_rate', value: '100', is_met: true });
  expect(rows.find(({ measure }) => measure === 'stream_lag').value).toMatch(/^\d+\.\d$/);
});
