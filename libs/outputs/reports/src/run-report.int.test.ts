import { saveQuotes } from '@trueup/rates';
import { hintedItems, itemEvent, TestPipeline, writeEvents } from '@trueup/testing';
import { updateSpend, updateWindows } from '@trueup/windows';
import { findReport, REPORTS } from './registry';
import { renderReport } from './render-report';
import { BadReportRequest, NotMapped } from './report';
import { runReport } from './run-report';

let pipeline, context;

const event = (id, kind, amount, currency, day, customer = 'ann') =>
  itemEvent('c', {
    id,
    kind,
    amount,
    currency,
    customer,
    at: `2026-03-${day}T12:00:00Z`,
    state: '=1+1',
  });
const read = (name, parameters = {}) => runReport(context, findReport(name), parameters);

beforeAll(async () => {
  const segments = { Big: '100', Small: '0' };
  pipeline = await TestPipeline.create(
    hintedItems({ attributes: { status: 'state' } }, { reports: { segments } }),
  );
  context = pipeline.context();
  const first = event(1, 'payment', '80', 'USD', '01');
  await writeEvents(context, [first, event(2, 'payment', '20', 'USD', '02')]);
  await updateSpend(context.ledger);
  await writeEvents(context, [
    first,
    event(3, 'refund', '5', 'USD', '04', 'bo'),
    event(4, 'payment', '90.5', 'EUR', '02', 'cy'),
    event(5, 'payment', null, 'USD', '02'),
  ]);
  await updateWindows(context.ledger, 0);
});
afterAll(() => pipeline.close());

test('the trend is against the window just before, also where that is empty or not asked for', async () => {
  expect((await read('revenue', { currency: 'USD', from: '2026-03-02' })).rows).toMatchObject([
    { net: '20.00', previous_net: '80.00', change_percent: '-75.00', trend: 'down' },
    { net: '-5.00', previous_net: '0.00', change_percent: null, trend: 'down' },
  ]);
});

test('no converted figure is given in part, or at a rate that has changed', async () => {
  const customers = async () =>
    (await read('segments')).rows.map((row) => `${row.segment} ${row.customer_count}`);
  const euros = { day: '2026-03-02', currency: 'EUR', net: '90.50' };
  expect(await read('revenue')).toMatchObject({
    total: { reporting_net: null, unvalued_count: 1 },
    currencies: [
      { currency: 'USD', rank: 1, share_percent: null },
      { currency: 'EUR', rank: null },
    ],
    warnings: [
      expect.stringContaining('No rate for 1 entry in EUR'),
      expect.stringMatching(/^1 dead letter is open.*trueup dlq list/),
    ],
  });
  expect(await customers()).toEqual(['Big 0', 'Small 1', 'New 1']);
  expect((await read('segments')).unplaced_count).toBe(1);

  for (const [rate, value] of [
    ['1.1', '99.55'],
    ['2', '181.00'],
  ]) {
    const quote = { day: '2026-03-02', base: 'EUR', quote: 'USD', rate, source: 'bank' };
    await saveQuotes(context.ledger, [quote], { actor: 'ann', action: 'rates import', origin: '' });
    expect((await read('revenue', { currency: 'EUR' })).rows).toMatchObject([
      { ...euros, reporting_net: null },
    ]);
    await updateWindows(context.ledger, 0);
    expect((await read('revenue', { currency: 'EUR' })).rows).toMatchObject([
      { ...euros, reporting_net: value },
    ]);
  }
  expect(await customers()).toEqual(['Big 1', 'Small 1', 'New 1']);
});

test('data-quality holds each rate against its target', async () => {
  const counts = { applied: 9_950, duplicates: 11, held: 39, schema_failures: 1, nulls: 0 };
  await pipeline.ledger.query(
    "INSERT INTO event_counts VALUES ('2020-01-01', 'old', $1, $2, $3, $4, $5)",
    Object.values(counts),
  );
  const { rows, sources } = await read('data-quality', { to: '2020-12-31' });
  expect(sources).toEqual([{ source_table: 'old', ...counts }]);
  expect(rows.map(({ measure, value, is_met }) => `${measure} ${value} ${is_met}`)).toEqual([
    'pass_rate 99.61 true',
    'duplicate_rate 0.11 false',
    'null_rate 0 true',
    'schema_failure_rate 0.01 true',
    'stream_lag null null',
    'window_lag 0.0 true',
  ]);
});

test("in CSV a user's text is no formula, and a negative figure is still a number", async () => {
  const csv = async (name, parameters) =>
    renderReport(findReport(name), await read(name, parameters), 'csv');
  expect(await csv('daily-recon', { date: '2026-03-01' })).toBe(
    `day,source_table,type,status,is_posted,currency,count,amount\n2026-03-01,public.items,PAYMENT,"'=1+1",true,USD,1,80.00`,
  );
  expect(await csv('revenue', { from: '2026-03-04' })).toContain(',USD,0.00,5.00,0.00,-5.00,0,');
});

test.each(['revenue', 'daily-recon', 'refund-rate', 'segments', 'data-quality'])(
  '%s has the columns that it declares, and can be laid out, with rows or without',
  async (name) => {
    const report = findReport(name);
    for (const days of [{ from: '2026-03-01', to: '2126-01-01' }, { to: '1999-01-01' }]) {
      const result = await read(name, days);
      for (const { name: part, columns } of report.tables) {
        for (const row of [result[part]].flat())
          expect(Object.keys(row).sort()).toEqual(columns.map(([column]) => column).sort());
      }
      expect(renderReport(report, result, 'html')).not.toMatch(/undefined|NaN/);
    }
  },
);

test.each([
  ['latency', {}, 'give public.items "attributes: {authorized_at: COLUMN, completed_at: COLUMN}"'],
  ['declines', {}, 'the attribute decline_reason'],
  ['refund-rate', { merchant: 'x' }, 'the attribute merchant'],
  ['daily-recon', { merchant: 'x' }, 'the attribute merchant'],
  ['funnel', {}, 'mapped as activity'],
])('%s %j says what to map', async (name, parameters, message) => {
  await expect(read(name, parameters)).rejects.toThrow(NotMapped);
  await expect(read(name, parameters)).rejects.toThrow(message);
});

test.each([
  ['revenue', { from: '2026-02-30' }, 'from: must be a date'],
  ['revenue', { from: '2026-03-02', to: '2026-03-01' }, 'is after the last'],
  ['revenue', { from: '1900-01-01', to: '2199-01-01' }, 'more than 100 years'],
  ['revenue', { window: '2h' }, 'must be 5m, 1h or 1d'],
  ['revenue', { currency: "'" }, 'ISO 4217'],
  ['revenue', { merchant: 'x' }, 'takes no merchant'],
  ['declines', { merchant: 'a\0' }, 'must be text'],
  ['funnel', { limit: '100001' }, 'from 1 to 100000'],
  ['daily-recon', { date: '2026-03-01', to: '2026-03-02' }, 'Give one of them'],
  ['reconciliation', { month: '2026-03', to: '2026-03-02' }, 'Give one of them'],
  ['reconciliation', { to: '2026-03-02' }, 'no first day'],
  ['reconciliation', { merchant: 'x' }, 'takes no merchant'],
])('%s %j is refused', async (name, parameters, message) => {
  await expect(read(name, parameters)).rejects.toThrow(BadReportRequest);
  await expect(read(name, parameters)).rejects.toThrow(message);
});

test('a report that outlasts its time limit is refused', async () => {
  const slow = { ...REPORTS[0], read: ({ tx }) => tx.query('SELECT pg_sleep(60)') };
  await expect(runReport(context, slow, {}, 20)).rejects.toThrow('Ask for fewer days');
});
