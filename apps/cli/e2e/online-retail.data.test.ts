import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { copyRetail, TestPipeline } from '@trueup/testing';
import { parse } from 'csv-parse/sync';

// Daqing Chen, "Online Retail", UCI Machine Learning Repository.

const FILE = join(process.env.ONLINE_RETAIL_FOLDER, 'lines.csv.gz');

let pipeline;
afterAll(() => pipeline.close());

test('Online Retail comes out at its published figures', async () => {
  pipeline = await TestPipeline.create({
    config: {
      timezone: 'Europe/London',
      // As the product sets it, where other tests poll less often.
      connector: { settings: { 'poll.interval.ms': '10' } },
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
  });
  await copyRetail(pipeline.source, FILE);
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

/** Each day's net revenue in US cents, from the two files alone, in whole numbers. */
function centsByDay() {
  const millionths = (text) => {
    const [whole, fraction = ''] = text.split('.');
    return BigInt(whole + fraction.padEnd(6, '0'));
  };
  // The bank lists the newest day first.
  const quotes = parse(readFileSync(process.env.ECB_FILE), { columns: true });
  const lines = parse(gunzipSync(readFileSync(FILE)), { from: 2 });
  const days = new Map();
  for (const [, , quantity, price, time] of lines) {
    const day = time.slice(0, 10);
    if (!days.has(day)) days.set(day, { cents: 0n, quote: quotes.find((one) => one.Date <= day) });
    const { USD, GBP } = days.get(day).quote;
    const signed = BigInt(quantity) * millionths(price) * millionths(USD);
    const sign = signed < 0n ? -1n : 1n;
    const divisor = millionths(GBP) * 10_000n;
    const [whole, twiceRest] = [(sign * signed) / divisor, 2n * ((sign * signed) % divisor)];
    const roundsUp = twiceRest > divisor || (twiceRest === divisor && whole % 2n === 1n);
    days.get(day).cents += sign * (roundsUp ? whole + 1n : whole);
  }
  return Object.fromEntries([...days].map(([day, { cents }]) => [day, cents]));
}

test("at the ECB's rates, each day's revenue in USD equals an independent calculation", async () => {
  await pipeline.trueup('rates', 'import', process.env.ECB_FILE);
  const { rows, total } = JSON.parse(await pipeline.trueup('report', 'revenue', '--json'));
  const cents = (dollars) => BigInt(dollars.replace('.', ''));

  const due = centsByDay();
  expect(Object.fromEntries(rows.map((row) => [row.day, cents(row.reporting_net)]))).toEqual(due);
  expect(cents(total.reporting_net)).toBe(Object.values(due).reduce((a, b) => a + b));
});
