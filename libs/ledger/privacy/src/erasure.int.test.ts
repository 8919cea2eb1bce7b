import { enrichHistory, eraseEnrichment, restateEnrichment } from '@trueup/enrichment';
import { replayLetters, restate } from '@trueup/reprocessing';
import {
  dumpTables,
  EMAIL,
  itemEvent,
  leaksIn,
  ledgerLines,
  PRIVACY_KEY,
  TestPipeline,
  writeEvents,
} from '@trueup/testing';
import { eraseCustomer } from './erase-customer';
import { item, people, user } from './people.fixture';

const RULES = { rules: { attribute_missing: { required: ['memo'] } } };
const mapping = (settings = {}) =>
  people({ cards: ['card'], decimals: undefined, ...settings }, {}, RULES);
const MEMO = 'lives at 12 Rose Lane';
const anns = (row, op) => item({ memo: MEMO, ...row }, op);

let pipeline, events;

const write = (...some) => writeEvents(pipeline.context(), some);
const lines = (sql) => ledgerLines(pipeline, sql);
const traces = async () => leaksIn(await dumpTables(pipeline.ledger), [EMAIL, MEMO, 'platinum']);

beforeAll(async () => {
  pipeline = await TestPipeline.create(mapping());
  Object.assign(pipeline.env, { TRUEUP_PRIVACY_KEY: PRIVACY_KEY, TRUEUP_SOURCE_URL: '' });
  events = [
    user('ann'),
    user('bob', 'bob@example.com', 'gold'),
    anns({ id: 1, amount: '10.00' }),
    anns({ id: 2, status: 'declined' }),
    anns({ id: 3 }),
    itemEvent('d', { id: 3 }),
    anns({ id: 4, amount: 'BNI=' }),
    anns({ id: null }),
    item({ id: 5, customer: 'bob', memo: 'not for ann' }),
    item({ id: 6, customer: 'bob', memo: 'nor for ann', amount: null }),
    `{"customer": "ann", "memo": "${MEMO}"`,
    '{"customer": "joanna"',
  ];
  await write(...events);
  await enrichHistory(pipeline.ledger);
});
afterAll(() => pipeline.close());

test('a dry run counts, and leaves no mark', async () => {
  const before = await dumpTables(pipeline.ledger);
  const erase = (customerId) =>
    eraseCustomer(
      pipeline.context(),
      { customerId, actor: 'dee', isDryRun: true },
      eraseEnrichment,
    );
  expect(await erase('ann')).toMatchObject({ is_known: true, rows: 5 });
  expect(await erase('an')).toMatchObject({ is_known: false, rows: 0, undecoded_messages: 0 });
  expect(await dumpTables(pipeline.ledger)).toEqual(before);
  expect(await traces()).toEqual(['dead_letters', 'entry_context', 'row_details', 'source_rows']);
});

test("an erasure removes one person's attributes, and neither money nor anyone else's", async () => {
  const { transaction_history, customer_balances } = await dumpTables(pipeline.ledger);
  const printed = await pipeline.trueup('erase', 'ann', '--note', 'asked', '--by', 'dee', '--json');
  expect(JSON.parse(printed)).toMatchObject({ rows: 5, dead_letters: 2, undecoded_messages: 1 });
  expect(await traces()).toEqual([]);
  expect(await dumpTables(pipeline.ledger)).toMatchObject({
    transaction_history,
    customer_balances,
  });
  expect(
    await lines(
      `SELECT attributes::text FROM row_details WHERE source_key IN ('2', '5', 'ann', 'bob') ORDER BY source_key`,
    ),
  ).toEqual([
    '{"status": "declined"}',
    '{"card": "1881", "memo": "not for ann", "status": "paid", "contact": "bob@example.com"}',
    '{}',
    '{"tier": "gold"}',
  ]);
  expect(
    await lines('SELECT kept_as FROM dead_letters WHERE source_table IS NULL ORDER BY id'),
  ).toEqual(['erased', 'encrypted']);
  expect(leaksIn(await dumpTables(pipeline.ledger), ['nor for ann'])).toContain('dead_letters');

  const { entries } = JSON.parse(await pipeline.trueup('audit', '--json'));
  expect(entries.map(({ actor, action }) => `${actor} ${action}`)).toEqual([
    'trueup migrate',
    'trueup adopt mapping',
    'dee erase',
  ]);
  expect(entries[2]).toMatchObject({ note: 'asked', details: { customer_id: 'ann' } });
});

test.each([
  ['the same events again', () => write(...events), '10'],
  ['a new snapshot', () => write(user('ann'), anns({ id: 1, amount: '10.00' }, 'r')), '10'],
  [
    'later rows, good and bad',
    () => write(anns({ id: 7 }), anns({ id: 8, amount: null }), anns({ id: null })),
    '11',
  ],
  [
    'a replay',
    () => {
      pipeline.configure(mapping({ types: { amount: 'numeric(14,2)' } }).config);
      return replayLetters(pipeline.context(), {}, 'dee');
    },
    '23.34',
  ],
  [
    'a restatement',
    () => {
      pipeline.configure(mapping({ type: 'CHARGE' }).config);
      return restate(pipeline.context(), 'dee', restateEnrichment);
    },
    '23.34',
  ],
])('it is not undone by %s, and a required attribute holds no money back', async (_, act, owed) => {
  await act();
  expect(await traces()).toEqual([]);
  expect(await pipeline.balances()).toEqual({ 'ann USD': owed, 'bob USD': '1' });
});

test('it reaches the entries that a row of theirs first posted under another customer', async () => {
  for (const [customer, op] of [
    ['guest', 'c'],
    ['cy', 'u'],
  ]) {
    await write(item({ id: 9, customer, memo: 'for Cy Young' }, op));
    await enrichHistory(pipeline.ledger);
  }
  await eraseCustomer(pipeline.context(), { customerId: 'cy', actor: 'dee' }, eraseEnrichment);
  expect(leaksIn(await dumpTables(pipeline.ledger), ['Cy Young'])).toEqual([]);
});
