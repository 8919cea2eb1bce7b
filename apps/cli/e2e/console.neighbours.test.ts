import { REPORTS } from '@trueup/reports';
import {
  checkDays,
  eventually,
  items,
  ITEMS_MAPPING,
  TestPipeline,
  writeUnseen,
} from '@trueup/testing';
import { launchChromium } from './chromium.fixture';
import { Visitor } from './console.fixture';

// One story, in order: the books are unchecked, then drift, are looked at from every side, and fixed.

const [OPERATOR, READER] = ['operator-5d41402a', 'reader-7d793037'];
const MARKUP = '<img src=x onerror=alert(1)>';
const NAMES = [MARKUP, '=1+1', '100%41/?a=b&c#d'];
const DAY = '2026-03-02';
const PHONE = { width: 360, height: 740 };

let pipeline, browser, url, operator, reader;

beforeAll(async () => {
  const mapping = {
    ...ITEMS_MAPPING,
    when: { declined: null },
    attributes: { decline_reason: 'declined' },
  };
  const { config, sql } = items({ timezone: 'Asia/Tokyo', sources: { 'public.items': mapping } });
  pipeline = await TestPipeline.create({
    config,
    sql: `${sql}; ALTER TABLE items ALTER amount TYPE numeric, ADD declined text`,
  });
  Object.assign(pipeline.env, { TRUEUP_API_TOKEN: OPERATOR, TRUEUP_API_READ_TOKEN: READER });
  await pipeline.source.query(
    `INSERT INTO items VALUES
       (1, 100, 'payment', $1, 'USD', '${DAY}T03:00Z'),
       (2, 40, 'payment', $2, 'USD', '${DAY}T04:00Z'),
       (3, 7, 'charge', $3, 'USD', '2026-03-01T03:00Z'),
       (4, 1500, 'payment', 'ann', 'JPY', '2026-03-01T03:00Z'),
       (5, 1.5, 'payment', 'ann', 'KWD', '2026-03-01T03:00Z'),
       (6, 9007199254740993.0001, 'charge', 'ann', 'EUR', '2026-02-28T20:30Z'),
       (7, -9007199254740993.10, 'payment', 'bo', 'CHF', '2026-01-10T03:00Z')`,
    NAMES,
  );
  await pipeline.source.query(
    `INSERT INTO items (id, amount, kind, at, declined)
     VALUES (8, 1, 'payment', '${DAY}T05:00Z', $1), (9, 1, 'payment', '${DAY}T05:00Z', $2)`,
    NAMES.slice(0, 2),
  );
  const services = await pipeline.start(['projector', 'aggregator', 'api']);
  url = /Console and API at ([^"]+)/.exec(services.stdout)[1];
  browser = await launchChromium();
  [operator, reader] = [await Visitor.arrive(browser, url), await Visitor.arrive(browser, url)];
});
afterEach(() => expect([...operator.misdeeds, ...reader.misdeeds]).toEqual([]));
afterAll(async () => {
  await browser?.close();
  await pipeline.close();
});

const verdict = () => operator.page.locator('.headline').getAttribute('data-tone');

test('a shared link asks for a token, keeps it out of every address, and then opens', async () => {
  await operator.open('/customers?search=ANN');
  expect(await operator.barriers()).toEqual([]);
  await operator.signIn('wrong');
  await operator.sees('That token is not right');
  await operator.signIn(OPERATOR);

  const balances = (await operator.rows('Balances')).map((row) => row.split(' | ').slice(1, 3));
  expect(balances).toEqual([
    ['9,007,199,254,740,993.0001', 'EUR'],
    ['−1,500', 'JPY'],
    ['−1.500', 'KWD'],
  ]);
  expect([operator.page.url(), ...operator.requested].join()).not.toContain(OPERATOR);
});

test('books that were never checked do not look fine, and old books open where their data is', async () => {
  await operator.open('/');
  await operator.sees('The books have not been checked');
  expect(await verdict()).toBe('plain');

  await operator.follow('Revenue');
  expect((await operator.rows('Revenue by window'))[0]).toMatch(/^2 Mar 2026.* USD \| 140\.00/);
  await operator.page.getByLabel('Currency').first().selectOption('JPY');
  expect(operator.page.url()).toBe(`${url}/#/revenue?currency=JPY`);
  const { name, text } = await operator.download('CSV');
  expect(name).toBe(`revenue-2026-02-01-${DAY}.csv`);
  expect(text.trim().split('\n').slice(1)).toEqual([expect.stringContaining(',JPY,1500,')]);
});

test("a statement is in the business's zone, and says where an entry came from", async () => {
  await operator.open('/customers/statement?id=ann&currency=EUR');
  expect((await operator.rows('Statement'))[0]).toMatch(/^1 Mar 2026, 05:30 \| Charge/);
  await operator.press('public.items 6');
  await operator.sees(`${pipeline.name}.public.items`);
  expect(await operator.barriers()).toEqual([]);

  await operator.page.keyboard.press('Escape');
  expect(await operator.page.locator(':focus').innerText()).toBe('public.items 6');
});

test.each(NAMES)('a customer named %s stays text, and their link leads to them', async (name) => {
  await operator.open('/customers');
  await operator.follow(name);
  await operator.page.reload();
  expect(await operator.rows('Statement')).toHaveLength(1);
  expect(await operator.page.locator('h1').innerText()).toBe(`Customer ${name}`);
  expect(await operator.page.locator('main img').count()).toBe(0);
});

test("a report shows users' words as text, and one that is not mapped says what to map", async () => {
  await operator.open('/reports');
  await operator.page.getByRole('link', { name: 'Declines' }).click();
  expect((await operator.rows('By reason')).sort()).toEqual([
    `${MARKUP} | 1 | 50.00%`,
    '=1+1 | 1 | 50.00%',
  ]);
  expect((await operator.download('CSV')).text).toMatch(/^"?'=1\+1/m);

  await operator.open('/reports/latency');
  await operator.sees('authorized_at');
  expect(await operator.page.locator('table, .tile').count()).toBe(0);
});

describe('after the stream has missed two changes', () => {
  beforeAll(async () => {
    const sql = 'UPDATE items SET amount = 125 WHERE id = 1; DELETE FROM items WHERE id = 2';
    await writeUnseen(pipeline, 'items', sql);
    await operator.open('/reconciliation');
    await operator.press('Check month');
    await operator.sees('The books differ from the source');
  });

  test('a later match over other days does not hide it', async () => {
    await checkDays(pipeline.context(), ['2026-04-01', '2026-04-02']);
    await operator.open('/');
    await operator.sees('for 1 Apr – 2 Apr 2026');
    expect(await verdict()).toBe('bad');
  });

  test("the month's report downloads, with the names as text", async () => {
    await operator.open('/reconciliation?month=2026-03');
    const page = await operator.download("Month's report");
    expect(page.name).toBe('reconciliation-2026-03.html');
    expect(page.text).toMatch(/&(lt|#60);img src=x onerror=alert\(1\)/);
    expect(page.text).not.toContain('<img');

    const { text } = await operator.download('CSV');
    expect(text).toMatch(/,"?'=1\+1/);
    expect(text).not.toMatch(/(^|,)"?=/m);
  });

  test.each([
    '/',
    '/revenue?currency=USD',
    '/reports',
    ...REPORTS.filter(({ tables }) => tables).map(({ name }) => `/reports/${name}`),
    '/customers',
    `/customers/statement?id=${encodeURIComponent(MARKUP)}`,
    '/customers/statement?id=nobody',
    '/reconciliation',
    `/reconciliation/${DAY}`,
    '/reconciliation/2026-02-30',
    '/dead-letters',
    '/dead-letters?letter=1',
  ])('%s is accessible, light on a desk and dark on a phone, which it fits', async (address) => {
    const { page } = operator;
    const desk = page.viewportSize();
    await operator.open(address);
    const barriers = await operator.barriers();
    await Promise.all([page.emulateMedia({ colorScheme: 'dark' }), page.setViewportSize(PHONE)]);
    try {
      expect([...barriers, ...(await operator.barriers())]).toEqual([]);
      await page.waitForFunction(`document.documentElement.scrollWidth <= ${PHONE.width}`);
      expect(await page.getByText('This page could not be shown').count()).toBe(0);
    } finally {
      await Promise.all([page.emulateMedia({ colorScheme: 'light' }), page.setViewportSize(desk)]);
    }
  });

  test("a reader sees the same, without an operator's buttons", async () => {
    await reader.open('/');
    await reader.signIn(READER);
    const actions = /Accept|Check|repair|Replay|Discard/;
    for (const [address, text] of [
      ['/', '1 open alert'],
      ['/reconciliation', 'Recent checks'],
      [`/reconciliation/${DAY}`, '2 rows differ'],
      ['/dead-letters?letter=1', 'Payload'],
    ]) {
      const counts = [];
      for (const visitor of [operator, reader]) {
        await visitor.open(address);
        await visitor.sees(text);
        counts.push(await visitor.page.getByRole('button', { name: actions }).count());
      }
      expect(counts.map((count) => count > 0)).toEqual([true, false]);
    }
    await reader.page.close();
  });

  test('accepting the alert does not turn the books green', async () => {
    await operator.open('/');
    await operator.press('Accept…');
    await operator.page.getByLabel('Reason').fill('Known');
    await operator.press('Accept');
    await operator.press('Done');
    await operator.sees('by amounts that were accepted');
    expect(await verdict()).toBe('near');
  });

  test('a red day leads to its totals, its rows and a previewed repair, and turns green', async () => {
    const before = await pipeline.balances();
    await operator.open('/reconciliation');
    await operator.page.getByRole('link', { name: '1 March 2026: Match', exact: true }).waitFor();
    await operator.follow('2 March 2026: Mismatch 2 rows');
    expect((await operator.rows('Totals'))[0]).toBe('USD net | 140.00 | 125.00 | 15.00');
    expect(await operator.rows('Rows that differ')).toEqual([
      expect.stringMatching(/items 2 Only in the ledger.*=1\+1.*40\.00.*No such row/),
      expect.stringMatching(/items 1 Different.*<img src=x.*100\.00.*<img src=x.*125\.00/),
    ]);

    await operator.press('Preview repair');
    expect(await operator.rows('What will change')).toEqual(['USD | −15.00 | 15.00']);
    expect(await operator.barriers()).toEqual([]);
    expect(await pipeline.balances()).toEqual(before);

    await operator.page.getByLabel('Your name').fill('fay');
    await operator.press('Repair');
    await operator.press('Done');
    await operator.sees('The books match the source for this day');
    expect(await pipeline.balances()).toMatchObject({ [`${MARKUP} USD`]: '-125', '=1+1 USD': '0' });
    await operator.follow('March 2026');
    await operator.page.getByRole('link', { name: '2 March 2026: Match', exact: true }).waitFor();
    await operator.sees('fay (api operator)');
    // The verdict has a request of its own, and the cached one stands until that is answered.
    await operator.sees('The books match the source');
    expect(await verdict()).toBe('good');
  });

  test('the statement has the reversal beside what it reverses', async () => {
    await operator.open(`/customers/statement?id=${encodeURIComponent(MARKUP)}`);
    await operator.sees('Reversal of payment');
    expect((await operator.rows('Statement')).map((row) => row.replace(/^.*?\| /, ''))).toEqual([
      'Payment | −125.00 | −125.00 | public.items 1 | Repair',
      'Reversal of payment | 100.00 | 0.00 | public.items 1 | Repair',
      'Payment Reversed | −100.00 | −100.00 | public.items 1 | Change stream',
    ]);
  });
});

test('a dead letter shows every digit of its payload, and is replayed and discarded', async () => {
  await operator.open('/dead-letters?letter=1');
  await operator.sees('9007199254740993.1');
  await operator.press('Replay…');
  await operator.press('Replay');
  await operator.sees('1 still held');
  await operator.press('Done');

  await operator.page.locator('tbody button').click();
  await operator.press('Discard…');
  await operator.page.getByLabel('Reason').fill('A test row');
  await operator.press('Discard');
  await operator.press('Done');
  await operator.sees('Nothing is held');
  const { rows } = await pipeline.ledger.query("SELECT FROM audit_log WHERE note = 'A test row'");
  expect(rows).toHaveLength(1);
});

test('the first key stop skips to the content, and a chosen theme outlasts a reload', async () => {
  const { page } = operator;
  await page.getByLabel('Theme').selectOption('dark');
  await page.reload();
  await operator.settle();
  expect(await page.evaluate('getComputedStyle(document.body).colorScheme')).toBe('dark');

  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  expect(await page.evaluate('document.activeElement.tagName')).toBe('MAIN');
});

test('a green verdict is withdrawn while the API cannot be reached, and comes back by itself', async () => {
  await operator.open('/');
  await operator.sees('The books match the source');
  await operator.page.context().setOffline(true);
  await operator.sees('Could not tell whether the books are right');
  await eventually(async () =>
    expect(await operator.page.locator('[data-tone=good]').count()).toBe(0),
  );

  await operator.page.context().setOffline(false);
  await operator.sees('The books match the source');
});
