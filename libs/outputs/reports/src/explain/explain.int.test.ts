import { ItemEvents, items, TestPipeline } from '@trueup/testing';
import { explain, parseMoment } from './explain';

const ZONE = 'America/New_York';
const HOSTILE = '\x1b[2J<img src=x onerror=alert(1)>\n=1+1';
let pipeline, events, firstDump, between;

const ask = (subject, more = {}) => explain(pipeline.ledger, { subject, limit: 100, ...more });
const statement = ({ entries }) =>
  entries.map((one) => `${one.source_key}: ${one.amount} ${one.currency} = ${one.running_balance}`);

beforeAll(async () => {
  pipeline = await TestPipeline.create(items({ timezone: ZONE }));
  events = new ItemEvents(pipeline);
  firstDump = await events.apply(
    { id: 1, amount: '100.00', at: '2025-03-01T12:00:00Z' },
    { id: 2, amount: '30.00', at: '2025-04-01T03:59:59.999999Z', kind: 'payment' },
    { id: 3, amount: '9007199254740993.125', at: '2025-03-02T12:00:00Z', currency: 'KWD' },
    { id: 4, amount: '7.00', at: '2025-04-01T04:00:00Z' },
    { id: 5, amount: '1.00', at: '2025-03-05T12:00:00Z', customer: HOSTILE },
  );
  between = (await pipeline.ledger.query('SELECT now()')).rows[0].now;
  await events.apply(
    { id: 1, amount: '120.00', at: '2025-03-01T12:00:00Z' },
    { id: 5, amount: '1.00', at: '2025-02-05T12:00:00Z', customer: 'bob' },
    { id: 5, amount: null },
    { id: 6, amount: '-5.00', at: '2025-03-03T12:00:00Z', kind: 'payment' },
  );
});
afterAll(() => pipeline.close());

test('a statement runs a balance for each currency, and ties a reversal to its entry', async () => {
  const answer = await ask({ customer: 'ann' });
  expect(statement(answer)).toEqual([
    '1: 100.00 USD = 100.00',
    '1: -100.00 USD = 0.00',
    '1: 120.00 USD = 120.00',
    '3: 9007199254740993.125 KWD = 9007199254740993.125',
    '2: -30.00 USD = 90.00',
    '4: 7.00 USD = 97.00',
  ]);
  const [entry, reversal, edit] = answer.entries;
  expect(entry).toMatchObject({
    reverses: null,
    reversed_by: reversal.entry_id,
    origin: { kind: 'file', file: firstDump, line: '1' },
    source_lsn: '1001',
    source_xid: '1001',
    source_committed_at: '2026-01-01T00:00:00Z',
  });
  expect(reversal).toMatchObject({ reverses: entry.entry_id, source_lsn: '1006' });
  expect(edit).toMatchObject({ reverses: null, reversed_by: null });
  expect(answer.dead_letters).toMatchObject([{ source_key: '6' }]);
});

test('a limit keeps the last entries, their running balance and the true count', async () => {
  const answer = await ask({ customer: 'ann' }, { currency: 'USD', limit: 2 });
  expect(statement(answer)).toEqual(['2: -30.00 USD = 90.00', '4: 7.00 USD = 97.00']);
  expect(answer).toMatchObject({ entry_count: 5, balances: [{ balance: '97.00' }] });
});

test.each([
  ['2025-02-28', '0'],
  ['2025-03-31', '90.00'],
  ['2025-03-31T23:59', '120.00'],
  ['2025-04-01T00:00', '97.00'],
  ['2025-04-01T00:00Z', '120.00'],
])('at %s the balance is now known to be %s, and nothing was recorded yet', async (text, due) => {
  const at = parseMoment(text, ZONE);
  const { balances } = await ask({ customer: 'ann' }, { currency: 'USD', at });
  expect(balances).toMatchObject([{ as_known_then: '0', as_known_now: due, balance: '97.00' }]);
});

test('an edit recorded after a moment changes what is known now, not what was known then', async () => {
  const answer = await ask({ customer: 'ann' }, { currency: 'USD', at: between });
  expect(answer.balances).toMatchObject([{ as_known_then: '77.00', as_known_now: '97.00' }]);
  const later = answer.entries.filter((entry) => entry.is_recorded_later);
  expect(later.map(({ amount }) => amount)).toEqual(['-100.00', '120.00']);
});

test("a row's versions come in order, across customers and dates", async () => {
  const { entries, dead_letter_count } = await ask({ source: 'public.items', key: '5' });
  expect(entries.map((one) => [one.customer_id, one.amount, one.reverses])).toEqual([
    [HOSTILE, '1.00', null],
    [HOSTILE, '-1.00', entries[0].entry_id],
    ['bob', '1.00', null],
    ['bob', '-1.00', entries[2].entry_id],
  ]);
  expect(dead_letter_count).toBe(0);
});

test('on the terminal, text stays text and an altered balance is pointed out', async () => {
  await pipeline.ledger.query(
    'UPDATE customer_balances SET current_balance = 3 WHERE customer_id = $1',
    [HOSTILE],
  );
  const text = await pipeline.trueup('explain', '--customer', HOSTILE);
  expect(text).toContain('Customer \\u001b[2J<img src=x onerror=alert(1)>\\u000a=1+1');
  expect(text).toMatch(
    /2025-03-05 07:00:00 +CHARGE +public.items 5 +-1.00 +0.00 +USD +reverses \d/,
  );
  expect(text).toContain('customer_balances holds 3 USD');
  expect(await pipeline.trueup('explain', "nobody' OR 'a' = 'a")).toContain('No entries');
});

test.each([
  [[], 'Name one customer, or one row'],
  [['ann', '--key', '1'], 'Name one customer, or one row'],
  [['--source', 'items', '--key', '1'], 'It has: public.items'],
  [['ann', '--at', '2025-02-30'], 'is not a date or a time'],
])('explain %j is refused with advice', async (args, message) => {
  expect(await pipeline.attempt('explain', ...args)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
