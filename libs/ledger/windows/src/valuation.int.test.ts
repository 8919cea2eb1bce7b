import { saveQuotes } from '@trueup/rates';
import { verify } from '@trueup/recovery';
import { adoptValuation } from '@trueup/store';
import { hintedItems, itemEvent, ledgerLines, TestPipeline, writeEvents } from '@trueup/testing';
import { updateSpend } from './customer-spend';
import { missingRates } from './missing-rates';
import { rebuildWindows } from './rebuild-windows';
import { updateWindows } from './update-windows';

// The cases share a ledger, and each has days or a currency of its own.

const fixture = (settings = {}) =>
  hintedItems({ attributes: { rate: 'fx' } }, { timezone: 'America/New_York', ...settings });

let pipeline, context;
let lastId = 0;

beforeAll(async () => {
  pipeline = await TestPipeline.create(fixture());
  context = pipeline.context();
});
afterAll(() => pipeline.close());

const lines = (sql, ...values) => ledgerLines(pipeline, sql, values);

async function catchUp() {
  await updateWindows(context.ledger, 0);
  await updateSpend(context.ledger);
}

/** Each is "day BASE QUOTE rate", and perhaps a source. */
function saveRates(...quotes) {
  const parsed = quotes.map((line) => {
    const [day, base, quote, rate, source = 'bank'] = line.split(' ');
    return { day, base, quote, rate, source };
  });
  return saveQuotes(context.ledger, parsed, {
    actor: 'ann',
    action: 'rates import',
    origin: 'test',
  });
}

async function quote(...quotes) {
  await saveRates(...quotes);
  await catchUp();
}

async function pay(amount, currency, when, more = {}) {
  const at = when.includes('T') ? when : `${when}T17:00:00Z`;
  const row = {
    id: ++lastId,
    kind: 'payment',
    customer: currency,
    amount,
    currency,
    at,
    fx: null,
    ...more,
  };
  await writeEvents(context, [itemEvent('c', row)]);
  await catchUp();
  return row.id;
}

const valueOf = async (id) =>
  (
    await lines(
      'SELECT -reporting_amount AS value, rate, rate_date, rate_source FROM valued_entries WHERE source_key = $1 ORDER BY entry_id',
      String(id),
    )
  ).join(', ');

/** Native net, converted net and unvalued entries, which the three sizes must agree on. */
const dayOf = (day, currency) =>
  lines(
    `SELECT DISTINCT sum(net) AS net, sum(reporting_net) AS converted, sum(unvalued_count) AS unvalued FROM revenue_windows
     WHERE (window_start AT TIME ZONE 'America/New_York')::date = $1 AND currency = $2 GROUP BY window_size`,
    day,
    currency,
  );

async function expectRebuildToAgree() {
  const spend = () =>
    lines(
      'SELECT customer_id, trim_scale(spend), payment_count, unvalued_count FROM customer_spend ORDER BY 1',
    );
  const live = await spend();
  expect((await verify(context.ledger)).windows.shown).toEqual([]);
  expect(await rebuildWindows(context.ledger)).toBe(0);
  expect(await spend()).toEqual(live);
}

test("a payment on a Sunday takes Friday's rate, and Sunday lasts as long as it does locally", async () => {
  await quote('2026-03-05 EUR USD 1.05', '2026-03-06 EUR USD 1.10', '2026-03-09 EUR USD 1.20');
  expect(await valueOf(await pay('100.00', 'EUR', '2026-03-09T03:59:59Z'))).toBe(
    '110.00 1.10 2026-03-06 bank',
  );
  expect(await valueOf(await pay('100.00', 'EUR', '2026-03-09T04:00:00Z'))).toBe(
    '120.00 1.20 2026-03-09 bank',
  );
});

test("a Monday valued at Friday's rate is revalued when its own arrives, as a rebuild would", async () => {
  await quote('2026-04-10 EUR USD 1.10');
  const [kept, deleted] = [
    await pay('100.00', 'EUR', '2026-04-13'),
    await pay('7.77', 'EUR', '2026-04-13'),
  ];
  expect(await dayOf('2026-04-13', 'EUR')).toEqual(['107.77 118.55 0']);
  await expectRebuildToAgree();

  // The reversal comes after the new rate, and before the aggregator has seen that.
  await saveRates('2026-04-13 EUR USD 1.25');
  expect((await verify(context.ledger)).windows.count).toBe(0);
  await writeEvents(context, [itemEvent('d', { id: deleted })]);
  await catchUp();
  expect(await valueOf(kept)).toBe('125.00 1.25 2026-04-13 bank');
  expect(await valueOf(deleted)).toBe('9.71 1.25 2026-04-13 bank, -9.71 1.25 2026-04-13 bank');
  expect(await dayOf('2026-04-13', 'EUR')).toEqual(['100.00 125.00 0']);
  await expectRebuildToAgree();
});

test('RUB after its last quote, and AED, stay exact and are marked incomplete', async () => {
  await quote(
    '2022-03-01 EUR RUB 117.201',
    '2022-03-01 EUR USD 1.1162',
    '2022-03-09 EUR USD 1.0993',
  );
  expect(await valueOf(await pay('1000.00', 'RUB', '2022-03-08'))).toMatch(
    /^9.52 0.00952380\d+ 2022-03-01 bank$/,
  );
  for (const currency of ['RUB', 'AED']) {
    expect(await valueOf(await pay('1000.00', currency, '2022-03-09'))).toBe('null null null null');
    expect(await dayOf('2022-03-09', currency)).toEqual(['1000.00 0 1']);
  }
  await quote('2022-03-09 USD AED 3.6725');
  expect(await dayOf('2022-03-09', 'AED')).toEqual(['1000.00 272.29 0']);
  expect(await missingRates(context.ledger)).toEqual([
    { currency: 'RUB', entries: 1, from: '2022-03-09', to: '2022-03-09' },
  ]);
});

test('a deleted row no longer waits for a rate', async () => {
  await writeEvents(context, [itemEvent('d', { id: await pay('5.00', 'THB', '2021-01-04') })]);
  await catchUp();
  expect(await dayOf('2021-01-04', 'THB')).toEqual(['0.00 0 0']);
});

test("the row's own rate counts until the table has one, and the reporting currency needs none", async () => {
  const id = await pay('10.00', 'CHF', '2020-06-01', { fx: '1.5' });
  expect(await valueOf(id)).toBe('15.00 1.5 2020-06-01 row');
  await quote('2020-06-01 CHF USD 1.04');
  expect(await valueOf(id)).toBe('10.40 1.04 2020-06-01 bank');
  expect(await valueOf(await pay('0.125', 'USD', '2020-06-01', { fx: '2' }))).toBe(
    '0.125 1 2020-06-01 par',
  );
});

test('a cross rate is exact until one rounding, half to even', async () => {
  // A pound is a third of a dollar, which no decimal writes.
  await quote('2019-05-06 EUR GBP 3', '2019-05-06 EUR USD 1');
  const cases = {
    0.015: '0.00',
    0.045: '0.02',
    0.075: '0.02',
    '0.075000000000000000000000000001': '0.03',
    '0.044999999999999999999999999999': '0.01',
    '300000000000000000000000000000.045': '100000000000000000000000000000.02',
  };
  for (const [amount, value] of Object.entries(cases))
    expect((await valueOf(await pay(amount, 'GBP', '2019-05-06'))).split(' ')[0]).toBe(value);
});

test('the legs of a cross rate are of one day, and a direct quote goes before them', async () => {
  await quote('2018-01-01 EUR SEK 10', '2018-01-01 EUR USD 1.2', '2018-01-02 EUR USD 2');
  const id = await pay('100.00', 'SEK', '2018-01-02');
  expect(await valueOf(id)).toBe('12.00 0.12 2018-01-01 bank');
  await quote('2018-01-01 EUR SEK 12 fix');
  expect(await valueOf(id)).toBe('10.00 0.1 2018-01-01 fix + bank');
  await quote('2018-01-01 SEK USD 0.11 own');
  expect(await valueOf(id)).toBe('11.00 0.11 2018-01-01 own');
});

test('verify sees a converted figure that was tampered with, and rebuild fixes it', async () => {
  await pipeline.ledger.query(
    "UPDATE revenue_windows SET reporting_net = 1 WHERE currency = 'SEK' AND window_size = '1h'",
  );
  expect((await verify(context.ledger)).windows.shown).toMatchObject([
    { off_by: 'reporting_net -10.00' },
  ]);
  expect(await rebuildWindows(context.ledger)).toBe(1);
  await expectRebuildToAgree();
});

test('rates that change while entries are aggregated leave nothing at an old one', async () => {
  const other = pipeline.context();
  const correct = async () => {
    for (let cents = 10; cents < 20; cents++) {
      await saveRates(`2017-02-01 CAD USD 0.${cents}`);
      await updateWindows(other.ledger, 0);
    }
  };
  const write = async () => {
    for (let paid = 0; paid < 10; paid++) await pay('100.00', 'CAD', '2017-02-01');
  };
  await Promise.all([correct(), write()]);
  await catchUp();
  expect(await dayOf('2017-02-01', 'CAD')).toEqual(['1000.00 190.00 0']);
  await expectRebuildToAgree();
});

test('another reporting currency, or age limit, revalues all', async () => {
  pipeline.configure(fixture({ reporting_currency: 'JPY', rates: { max_age: '30d' } }).config);
  await adoptValuation(context.ledger, pipeline.context().config);
  await quote('2022-03-01 EUR JPY 128.15');
  expect(await dayOf('2022-03-09', 'RUB')).toEqual(['1000.00 1093 0']);
  expect(await dayOf('2020-06-01', 'USD')).toEqual(['0.125 0 0']);
  expect(await dayOf('2026-04-13', 'EUR')).toEqual(['100.00 0 1']);
  await expectRebuildToAgree();
});
