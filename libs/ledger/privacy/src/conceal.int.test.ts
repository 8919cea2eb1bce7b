import { createHmac } from 'node:crypto';
import { enrichHistory, eraseEnrichment, restateEnrichment } from '@trueup/enrichment';
import { replayLetters, restate } from '@trueup/reprocessing';
import {
  CARD,
  dumpTables,
  EMAIL,
  itemEvent,
  ITEMS_MAPPING,
  leaksIn,
  ledgerLines,
  PRIVACY_KEY,
  SPACED_CARD,
  TestPipeline,
  writeEvents,
} from '@trueup/testing';
import { eraseCustomer } from './erase-customer';
import { item, marked, people, user } from './people.fixture';

const HASH = `hmac:${createHmac('sha256', PRIVACY_KEY).update(EMAIL).digest('hex')}`;
const CONCEALED = { status: 'paid', card: '1881', memo: 'paid by ****1881', contact: HASH };
const GARBAGE = `{"email": "${EMAIL}", "card": ${CARD}`;

let pipeline;

beforeEach(async () => {
  pipeline = await TestPipeline.create(marked());
  Object.assign(pipeline.env, { TRUEUP_PRIVACY_KEY: PRIVACY_KEY, TRUEUP_SOURCE_URL: '' });
});
afterEach(() => pipeline.close());

const write = (...events) => writeEvents(pipeline.context(), events);
const lines = (sql) => ledgerLines(pipeline, sql);
const leaks = async () => leaksIn(await dumpTables(pipeline.ledger));
const attributesOf = async (key) =>
  (await pipeline.ledger.query('SELECT attributes FROM row_details WHERE source_key = $1', [key]))
    .rows[0].attributes;
const restateUnder = ({ config }) => {
  pipeline.configure(config);
  return restate(pipeline.context(), 'dee', restateEnrichment);
};

test('held and unusable events are replayed under fixed hints, from their mapped columns alone', async () => {
  const hinted = (types) => marked({ decimals: undefined, types }).config;
  pipeline.configure(hinted({}));
  await write(user('ann'), item({ id: 1, amount: 'BNI=' }), GARBAGE);
  pipeline.configure(hinted({ id: 'timestamptz' }));
  await write(item({ id: 2, amount: 'BNI=' }));
  expect(await lines('SELECT reason, kept_as FROM dead_letters ORDER BY id')).toEqual([
    'amount_ambiguous event',
    'message_unreadable encrypted',
    'key_unusable event',
  ]);
  expect(await leaks()).toEqual([]);

  pipeline.configure(hinted({ amount: 'numeric(14,2)' }));
  expect(await replayLetters(pipeline.context(), {}, 'dee')).toMatchObject({ stillHeld: 1 });
  expect(await pipeline.balances()).toEqual({ 'ann USD': '24.68' });
  expect([await attributesOf('1'), await attributesOf('2')]).toEqual([CONCEALED, CONCEALED]);

  const [shown, decrypted] = await Promise.all([
    pipeline.trueup('dlq', 'show', '2'),
    pipeline.trueup('dlq', 'show', '2', '--decrypt', '--raw', '--by', 'eve'),
  ]);
  expect(shown).toMatch(/kept_as +encrypted/);
  expect(leaksIn({ shown })).toEqual([]);
  expect(decrypted).toBe(GARBAGE);
  expect(await lines("SELECT action FROM audit_log WHERE actor = 'eve'")).toEqual(['dlq decrypt']);
  expect(await leaks()).toEqual([]);
});

test('with nothing marked, no key is needed, and neither unmapped columns nor cards in text are kept', async () => {
  pipeline.configure(people({ attributes: { memo: 'memo', order_id: 'order' } }).config);
  pipeline.env.TRUEUP_PRIVACY_KEY = '';
  const id = '4242424242424242';
  await write(
    item({ id, order: id, amount: id }),
    item({ id: 2, order: id, amount: null }),
    item({ id: null, order: id }),
    'junk',
  );
  expect(await leaks()).toEqual([]);
  expect(await attributesOf(id)).toEqual({ memo: 'paid by ****1881', order_id: id });
  expect(await pipeline.balances()).toEqual({ 'ann USD': id });
  expect(await lines('SELECT kept_as FROM dead_letters ORDER BY id')).toEqual([
    'event',
    'event',
    'whole',
  ]);
});

test('marking columns later reaches rows, deleted rows, children and dead letters, and hashes once', async () => {
  pipeline.configure(people().config);
  await write(
    user('ann'),
    item({ id: 1 }),
    item({ id: 2 }),
    item({ id: 3, amount: null }),
    GARBAGE,
  );
  await write(itemEvent('d', { id: 2 }), user('ann', EMAIL, 'gold'));
  await enrichHistory(pipeline.ledger);
  expect(await leaks()).toEqual(['dead_letters', 'entry_context', 'row_details', 'source_rows']);

  expect(await restateUnder(marked())).toMatchObject({ entries: 0, held: 0 });
  expect(await leaks()).toEqual([]);
  await restateUnder(marked({ type: 'CHARGE' }));
  expect([await attributesOf('1'), await attributesOf('2')]).toEqual([CONCEALED, CONCEALED]);
  await expect(restateUnder(people())).rejects.toThrow('has not stored');
});

test('a missing key, or another one, is refused before anything is written', async () => {
  await write(user('ann'));
  pipeline.env.TRUEUP_PRIVACY_KEY = `not ${PRIVACY_KEY}`;
  await expect(write(item({ id: 1 }))).rejects.toThrow('not the key that the ledger was written');
  await expect(restateUnder(marked({ type: 'CHARGE' }))).rejects.toThrow('not the key');
  pipeline.configure(marked().config);
  pipeline.env.TRUEUP_PRIVACY_KEY = '';
  await expect(write(item({ id: 1 }))).rejects.toThrow('TRUEUP_PRIVACY_KEY is not set');
  expect(await lines('SELECT DISTINCT state FROM sources')).toEqual(['current']);
  expect(await pipeline.balances()).toEqual({});
});

test('an import is concealed too, and importing again undoes no erasure', async () => {
  const attributes = { email: 'email', memo: 'memo' };
  const sources = { sales: { ...ITEMS_MAPPING, attributes, personal: 'email' } };
  pipeline.configure({ sources });
  const row = (id, amount) =>
    `${id},charge,ann,${amount},USD,2026-03-01,${EMAIL},by ${CARD},${EMAIL}`;
  const header = 'id,kind,customer,amount,currency,at,email,memo,unmapped';
  const rows = [row(1, '5.00'), row(2, 'five'), row('', '1.00'), `${row(4, '1.00')},${CARD}`];
  const file = pipeline.write('sales.csv', [header, ...rows].join('\n'));
  const printed = await pipeline.attempt('import', file, '--as', 'sales');
  expect(await lines('SELECT kept_as FROM dead_letters ORDER BY origin_offset')).toEqual([
    'row',
    'row',
    'encrypted',
  ]);
  expect(await attributesOf('1')).toEqual({ email: HASH, memo: 'by ****1881' });
  expect(
    leaksIn({ ...(await dumpTables(pipeline.ledger)), printed: JSON.stringify(printed) }),
  ).toEqual([]);

  await eraseCustomer(pipeline.context(), { customerId: 'ann', actor: 'dee' }, eraseEnrichment);
  pipeline.write('sales.csv', [header, row(1, '6.00'), ...rows.slice(1, 3)].join('\n'));
  await pipeline.attempt('import', file, '--as', 'sales');
  expect(await pipeline.balances()).toEqual({ 'ann USD': '6' });
  expect(leaksIn(await dumpTables(pipeline.ledger), [HASH, '****1881'])).toEqual([]);
});

test.each([
  [{ personal: 'email' }, EMAIL],
  [{ personal: 'email' }, 'BOB@EXAMPLE.COM'],
  [{}, SPACED_CARD],
])(
  'under %j, a cell that slipped into an amount or a time is not repeated',
  async (marks, slipped) => {
    const sales = { ...ITEMS_MAPPING, attributes: { email: 'email' }, ...marks };
    pipeline.configure({ sources: { sales } });
    const rows = [`1,charge,ann,${slipped},USD,2026-03-01,`, `2,charge,ann,5,USD,${slipped},`];
    const file = pipeline.write(
      'a.csv',
      ['id,kind,customer,amount,currency,at,email', ...rows].join('\n'),
    );
    const printed = await pipeline.trueup('import', file, '--as', 'sales');
    expect(printed).toContain('2 held');
    expect(leaksIn({ ...(await dumpTables(pipeline.ledger)), printed }, [slipped])).toEqual([]);
  },
);
