import { addDays, businessDay } from '@trueup/calendar';
import {
  eventually,
  hintedItems,
  itemEvent,
  ledgerLines,
  startStandIn,
  TestPipeline,
  writeEvents,
} from '@trueup/testing';
import { ecbXml } from './ecb.fixture';
import { saveQuotes } from './save-quotes';
import { syncRates } from './sync-rates';

const TODAY = businessDay(Date.now(), 'UTC');
const ago = (days) => addDays(TODAY, -days);

let pipeline, feed, published;

// The ECB's two files, and Frankfurter's time series with its rates as JSON numbers.
function answer({ path }) {
  const [, from, to] = /^\/v1\/([\d-]+)\.\.([\d-]*)/.exec(path) ?? [];
  const within = (first, last) =>
    Object.entries(published).filter(([day]) => day >= first && day <= last);
  if (from) {
    const rates = within(from, to || TODAY).map(([day, { USD }]) => `"${day}":{"USD":${USD}}`);
    return { status: 200, body: `{"amount":1.0,"base":"EUR","rates":{${rates.join()}}}` };
  }
  const first = { '/eurofxref-hist-90d.xml': ago(90), '/eurofxref-hist.xml': '1999' }[path];
  return first
    ? { status: 200, body: ecbXml(Object.fromEntries(within(first, TODAY))) }
    : { status: 404 };
}

beforeEach(async () => {
  published = { [ago(201)]: { USD: '1.10000000000000000001' }, [ago(2)]: { USD: '1.2' } };
  [pipeline, feed] = await Promise.all([TestPipeline.create(hintedItems()), startStandIn(answer)]);
  const payment = (id, day) =>
    itemEvent('c', {
      id,
      kind: 'payment',
      amount: '100.00',
      currency: 'EUR',
      at: `${day}T00:00:00Z`,
    });
  await writeEvents(pipeline.context(), [payment(1, ago(200)), payment(2, TODAY)]);
});
afterEach(() => {
  feed.close();
  return pipeline.close();
});

const converted = () =>
  ledgerLines(
    pipeline,
    "SELECT reporting_net FROM revenue_windows WHERE window_size = '1d' ORDER BY window_start",
  );

test.each([
  ['ECB', '/eurofxref-hist-90d.xml', '/eurofxref-hist-90d.xml'],
  ['Frankfurter', '/v1', `/v1/${ago(9)}..`],
])(
  '%s is read back to the oldest entry once, and then for recent days',
  async (source, path, recent) => {
    const context = pipeline.context();
    const sync = () => syncRates(context, 'ann', { url: feed.url + path });
    const stored = () =>
      ledgerLines(pipeline, 'SELECT rate, source FROM exchange_rates ORDER BY day');
    expect(await sync()).toMatchObject({ added: 2 });
    expect(await stored()).toEqual([`1.10000000000000000001 ${source}`, `1.2 ${source}`]);

    feed.received.length = 0;
    published[ago(2)] = { USD: '1.21' };
    expect(await sync()).toMatchObject({ added: 0, corrected: 1 });
    expect(feed.received.map((request) => request.path)).toEqual([recent]);

    const own = { day: ago(2), base: 'EUR', quote: 'USD', rate: '1.3', source: 'desk' };
    await saveQuotes(context.ledger, [own], {
      actor: 'ann',
      action: 'rates import',
      origin: 'desk',
    });
    expect(await sync()).toMatchObject({ corrected: 0 });
    expect((await stored())[1]).toBe('1.3 desk');

    for (const reply of [{ status: 503 }, { status: 200, body: '<html></html>' }]) {
      feed.scripted.push(reply);
      await expect(sync()).rejects.toMatchObject({ name: 'UserError' });
    }
  },
);

test('the aggregator syncs on a schedule, and outlasts a feed that is down', async () => {
  pipeline.configure(
    hintedItems({}, { rates: { url: `${feed.url}/v1?key=hush`, every: '1s' } }).config,
  );
  feed.scripted.push({ status: 500 });
  const aggregator = pipeline.spawn('run', 'aggregator');
  await eventually(async () => expect(await converted()).toEqual(['110.00', '120.00']));
  published[TODAY] = { USD: '1.25' };
  await eventually(async () => expect(await converted()).toEqual(['110.00', '125.00']));
  expect(aggregator.stdout).toContain('answered with status 500');
  expect(aggregator.stdout).not.toContain('hush');
  expect((await aggregator.stop()).code).toBe(0);
});
