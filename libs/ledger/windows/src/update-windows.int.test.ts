import { advanceWatermark } from '@trueup/store';
import { hintedItems, itemEvent, ledgerLines, TestPipeline, writeEvents } from '@trueup/testing';
import { updateWindows } from './update-windows';

const TEN_MINUTES_MS = 600_000;

let pipeline, context;

async function open(timezone) {
  pipeline = await TestPipeline.create(hintedItems({}, { timezone }));
  context = pipeline.context();
}
afterEach(() => pipeline.close());

const lines = (sql, ...values) => ledgerLines(pipeline, sql, values);
const update = (ledger = context.ledger) => updateWindows(ledger, TEN_MINUTES_MS);
const payment = (op, id, amount, at) => itemEvent(op, { id, amount, at, kind: 'payment' });

// From each row's own wall clock, where the product rolls hours and days up from five minutes.
const BY_HAND = `
  SELECT size, start, sum(amount) FILTER (WHERE kind = 'payment') AS gross,
         sum(amount) FILTER (WHERE kind = 'refund') AS refunds,
         sum(amount) FILTER (WHERE kind = 'chargeback') AS chargebacks,
         sum(CASE kind WHEN 'payment' THEN amount ELSE -amount END) AS net,
         count(*) FILTER (WHERE kind = 'payment'),
         round(avg(amount) FILTER (WHERE kind = 'payment'), 6) AS average
  FROM items, LATERAL (SELECT at AT TIME ZONE $1 AS wall) zoned,
  LATERAL (VALUES ('5m', at - (wall - date_bin('5 minutes', wall, 'epoch'))),
                  ('1h', at - (wall - date_trunc('hour', wall))),
                  ('1d', wall::date::timestamp AT TIME ZONE $1)) windows (size, start)
  WHERE kind <> 'charge' GROUP BY 1, 2 ORDER BY 1, 2`;

test.each([
  ['Europe/London', '2026-03-29', '2026-10-25'],
  ['Asia/Kolkata', '2026-01-31', '2026-12-31'],
  ['Asia/Kathmandu', '1986-01-01', '2026-02-28'],
  ['Africa/Monrovia', '1971-12-31', '1973-01-01'],
  ['Australia/Lord_Howe', '2026-04-05', '2026-10-04'],
  ['America/Havana', '2026-03-08', '2026-11-01'],
  ['America/Sao_Paulo', '2018-02-18', '2018-11-04'],
])('windows in %s around %s and %s equal plain SQL', async (zone, ...days) => {
  await open(zone);
  const { rows } = await pipeline.source.query(
    `INSERT INTO items (id, amount, kind, at)
     SELECT n, n * 1.01, (ARRAY['payment', 'refund', 'payment', 'chargeback', 'charge'])[n % 5 + 1], at
     FROM (SELECT row_number() OVER () AS n, at FROM unnest($1::timestamptz[]) midnight,
           generate_series(midnight - interval '30 hours 1 us', midnight + interval '30 hours', '13 minutes') at) times
     RETURNING *`,
    [days],
  );
  await writeEvents(
    context,
    rows.map((row) => itemEvent('c', row)),
  );
  await update();
  const held = await pipeline.ledger.query(
    `SELECT window_size AS size, window_start AS start, nullif(gross, 0) AS gross, nullif(refunds, 0) AS refunds,
            nullif(chargebacks, 0) AS chargebacks, net, payment_count AS count, average_payment AS average
     FROM revenue_windows ORDER BY 1, 2`,
  );
  expect(held.rows.length).toBeGreaterThan(500);
  expect(held.rows).toEqual((await pipeline.source.query(BY_HAND, [zone])).rows);
});

test('a window is open, then settled, then restated by a late, an edited and a deleted row', async () => {
  await open('Europe/London');
  const states = () =>
    lines(
      'SELECT window_size, status, restated_at IS NOT NULL AS restated, gross, payment_count FROM revenue_windows ORDER BY 1',
    );
  const pass = async (watermark, ...events) => {
    await writeEvents(context, events);
    await advanceWatermark(context.ledger, watermark);
    await update();
    return states();
  };
  const at = '2025-10-26T12:01:00Z';

  expect(await pass('2025-10-26T12:14:59Z', payment('c', 1, '10.00', at))).toEqual([
    '1d open false 10.00 1',
    '1h open false 10.00 1',
    '5m open false 10.00 1',
  ]);
  // What the watermark vouches for is on time, though it is aggregated in the same pass.
  expect(await pass('2025-10-26T12:15:00Z', payment('c', 2, '5.00', at))).toEqual([
    '1d open false 15.00 2',
    '1h open false 15.00 2',
    '5m settled false 15.00 2',
  ]);
  // The clocks went back, so this day is 25 hours long.
  expect(await pass('2025-10-26T23:59:00Z', payment('c', 3, '1.00', at))).toEqual([
    '1d open false 16.00 3',
    '1h settled false 16.00 3',
    '5m settled true 16.00 3',
  ]);
  expect(await pass('2025-10-27T00:10:00Z', payment('u', 3, '2.00', at))).toEqual([
    '1d settled false 17.00 3',
    '1h settled true 17.00 3',
    '5m settled true 17.00 3',
  ]);
  expect(await pass('2025-10-27T00:10:00Z', itemEvent('d', { id: 1 }))).toEqual([
    '1d settled true 7.00 2',
    '1h settled true 7.00 2',
    '5m settled true 7.00 2',
  ]);
});

test('two aggregators beside two writers count each entry once', async () => {
  await open('UTC');
  let isWriting = true;
  const aggregate = async ({ ledger }) => {
    let entries = 0;
    while (isWriting) entries += await update(ledger);
    return entries + (await update(ledger));
  };
  const write = async (writer) => {
    for (let id = 0; id < 20; id++) {
      await writeEvents(context, [payment('c', `${writer}${id}`, '0.10', '2026-03-01T12:00:00Z')]);
    }
  };
  const writing = Promise.all([write('a'), write('b')]).finally(() => (isWriting = false));
  const [first, second] = await Promise.all([
    aggregate(pipeline.context()),
    aggregate(pipeline.context()),
    writing,
  ]);
  expect(first + second).toBe(40);
  expect(await lines('SELECT DISTINCT gross, payment_count FROM revenue_windows')).toEqual([
    '4.00 40',
  ]);
});
