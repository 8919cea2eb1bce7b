import { replayLetters } from '@trueup/reprocessing';
import { hintedItems, itemEvent, ledgerLines, TestPipeline, writeEvents } from '@trueup/testing';

// 12.34 as Debezium's precise mode sends it. With no schema, nothing tells its scale.
const UNSCALED_1234 = 'BNI=';
const UNHINTED = hintedItems({ decimals: undefined });
const HINTED = hintedItems({ decimals: 'precise', types: { amount: 'numeric(14,2)' } });

let pipeline;

beforeEach(async () => {
  pipeline = await TestPipeline.create(UNHINTED);
  delete pipeline.env.TRUEUP_SOURCE_URL;
});
afterEach(() => pipeline.close());

const write = (...events) => writeEvents(pipeline.context(), events);
const lines = (sql) => ledgerLines(pipeline, sql);
const letters = () => lines('SELECT reason, resolution FROM dead_letters ORDER BY id');

test('a held row is listed, shown with its bytes, and posted by a replay once a hint is given', async () => {
  const event = itemEvent('c', { id: 1, amount: UNSCALED_1234, kind: 'payment' });
  await write(event, 'garbage \u001b[2J');
  const listed = JSON.parse(await pipeline.trueup('dlq', 'list', '--json', '--customer', 'ann'));
  expect(listed).toMatchObject({
    count: 1,
    dead_letters: [{ id: '1', source_key: '1', reason: 'amount_ambiguous', origin: 'events:1' }],
  });
  expect(JSON.parse(await pipeline.trueup('dlq', 'show', '1', '--raw'))).toEqual(JSON.parse(event));
  expect(await pipeline.trueup('dlq', 'show', '2')).toContain('garbage \\u001b[2J');

  pipeline.configure(HINTED.config);
  expect(await pipeline.attempt('dlq', 'replay', '--by', 'dee')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('1 entry added, 1 still held'),
  });
  expect(await lines('SELECT current_balance, is_incomplete FROM customer_balances')).toEqual([
    '-12.34 false',
  ]);
  expect(await lines('SELECT DISTINCT gross FROM revenue_windows')).toEqual(['12.34']);
  expect(await letters()).toEqual(['amount_ambiguous superseded', 'message_unreadable null']);
  expect(await lines("SELECT actor, action FROM audit_log WHERE actor <> 'trueup'")).toEqual([
    'dee dlq replay',
  ]);
});

test('a replay never undoes a newer version', async () => {
  const hinted = (types) =>
    pipeline.configure(hintedItems({ types: { id: types, amount: 'numeric(14,2)' } }).config);
  // A wrong hint makes these keys unreadable, so the events are held whole.
  hinted('timestamptz');
  await write(
    ...[1, 2, 3, 4, 5].map((id) => itemEvent('c', { id, amount: '1.00' }, { lsn: 100 + id })),
  );
  hinted('bigint');
  await write(
    itemEvent('u', { id: 1, amount: '20.00' }, { lsn: 200 }),
    itemEvent('d', { id: 2 }, { lsn: 201 }),
    itemEvent('r', { id: 3, amount: '300.00' }, { lsn: 202 }),
    itemEvent(
      'r',
      { id: 4, amount: '4000.00' },
      { lsn: null, snapshot: 'incremental', sequence: '["203","203"]' },
    ),
  );
  expect(await replayLetters(pipeline.context(), {}, 'dee')).toEqual({
    letters: 5,
    stillHeld: 0,
    entries: 1,
  });
  expect(await pipeline.balances()).toEqual({ 'ann USD': '4321' });
});

test('a discard takes a choice and a note, keeps the bytes, and is audited', async () => {
  pipeline.configure(hintedItems().config);
  await write(
    itemEvent('c', { id: 1, amount: '5.00' }),
    itemEvent('c', { id: 2, amount: 'NAN' }),
    'garbage',
  );
  const [noNote, noChoice] = await Promise.all([
    pipeline.attempt('dlq', 'discard', '1'),
    pipeline.attempt('dlq', 'discard', '--note', 'test row'),
  ]);
  expect(noNote).toMatchObject({ code: 2, stderr: expect.stringContaining('--note') });
  expect(noChoice).toMatchObject({ code: 2, stderr: expect.stringContaining('--all') });

  await pipeline.trueup(
    'dlq',
    'discard',
    '--reason',
    'amount_invalid',
    '--note',
    'test row',
    '--by',
    'dee',
  );
  expect(await letters()).toEqual(['amount_invalid discarded', 'message_unreadable null']);
  expect(await lines('SELECT count(message_value) FROM dead_letters')).toEqual(['2']);
  expect(await lines('SELECT current_balance, is_incomplete FROM customer_balances')).toEqual([
    '5.00 false',
  ]);
  expect(
    await lines("SELECT actor, note, details::text FROM audit_log WHERE actor <> 'trueup'"),
  ).toEqual(['dee test row {"ids": ["1"]}']);
});
