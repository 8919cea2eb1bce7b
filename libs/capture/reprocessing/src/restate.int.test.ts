import { restateEnrichment } from '@trueup/enrichment';
import { verify } from '@trueup/recovery';
import { adoptMapping } from '@trueup/store';
import {
  hintedItems,
  itemEvent,
  ITEMS_MAPPING,
  ledgerLines,
  TestPipeline,
  writeEvents,
} from '@trueup/testing';
import { updateWindows } from '@trueup/windows';
import { restate } from './restate';

const WITHOUT_ITEMS = { sources: { 'public.other': ITEMS_MAPPING } };
const ORIGINAL = { 'ann USD': '6', 'bob USD': '20' };

let pipeline, sourceUrl;

beforeEach(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  sourceUrl = pipeline.env.TRUEUP_SOURCE_URL;
  const { rows } = await pipeline.source.query(
    `INSERT INTO items (id, amount, kind, customer, at)
     VALUES (1, 10, 'charge', 'ann', '2026-03-01 12:00'), (2, 4, 'payment', 'ann', '2026-03-01 23:30'),
            (3, 20, 'charge', 'bob', '2026-03-01 12:00') RETURNING *`,
  );
  await pipeline.source.query(
    'ALTER TABLE items ADD net numeric; UPDATE items SET net = amount / 2',
  );
  const context = pipeline.context();
  await writeEvents(
    context,
    rows.map((row) => itemEvent('c', row)),
  );
  await updateWindows(context.ledger, 0);
});
afterEach(() => pipeline.close());

function under(config, hasSource) {
  pipeline.configure(config);
  pipeline.env.TRUEUP_SOURCE_URL = hasSource ? sourceUrl : '';
  return pipeline.context();
}

const start = ({ ledger, config }) => adoptMapping(ledger, config);

async function restateUnder(config, hasSource) {
  const context = under(config, hasSource);
  await expect(start(context)).rejects.toThrow(/mapping of public.items[^]*trueup restate/);
  await restate(context, 'dee', restateEnrichment);
  await start(context);
  expect(await verify(context.ledger)).toMatchObject({
    balances: { count: 0 },
    windows: { count: 0 },
    unaggregated_batches: 0,
  });
  return pipeline.balances();
}

test('a changed filter is restated from the stored rows, and so is its removal', async () => {
  const filtered = hintedItems({ when: { kind: 'charge' } }).config;
  expect(await restateUnder(filtered, false)).toEqual({ ...ORIGINAL, 'ann USD': '10' });
  expect(await restateUnder(hintedItems().config, false)).toEqual(ORIGINAL);
});

test.each([
  ['a new column', { amount: 'net' }, 'net', { 'ann USD': '3', 'bob USD': '10' }, ['1', '2', '3']],
  [
    'a new key',
    { key: ['customer', 'id'] },
    'another key',
    ORIGINAL,
    ['["ann","1"]', '["ann","2"]', '["bob","3"]'],
  ],
])('%s needs the source', async (_, mapping, lacking, balances, keys) => {
  const { config } = hintedItems(mapping);
  await expect(restateUnder(config, false)).rejects.toThrow(`has not stored: ${lacking}.`);
  expect(await restateUnder(config, true)).toEqual(balances);
  expect(
    await ledgerLines(
      pipeline,
      'SELECT source_key FROM source_rows WHERE NOT is_deleted ORDER BY 1',
    ),
  ).toEqual(keys);
});

test('a new time zone moves the days, and adds no entry', async () => {
  const { config } = hintedItems({}, { timezone: 'Asia/Tokyo' });
  expect(await restateUnder(config, false)).toEqual(ORIGINAL);
  expect(
    await ledgerLines(
      pipeline,
      `SELECT window_start, gross, (SELECT count(*) FROM transaction_history)
       FROM revenue_windows WHERE window_size = '1d'`,
    ),
  ).toEqual(['2026-03-01T15:00:00Z 4.00 3']);
});

test('a removed table is reversed, and comes back only from the source', async () => {
  expect(await restateUnder(WITHOUT_ITEMS, false)).toEqual({ 'ann USD': '0', 'bob USD': '0' });
  await expect(restateUnder(hintedItems().config, false)).rejects.toThrow('all of its rows');
  expect(await restateUnder(hintedItems().config, true)).toEqual(ORIGINAL);
});

test('a restatement that was cut short is finished by the next, with the source if it needed it', async () => {
  const { config } = hintedItems({ key: ['customer', 'id'] });
  const crash = () => {
    throw new Error('crash');
  };
  await expect(restate(under(config, true), 'dee', restateEnrichment, crash)).rejects.toThrow(
    'crash',
  );
  await expect(restateUnder(config, false)).rejects.toThrow('all of its rows');
  expect(await restateUnder(config, true)).toEqual(ORIGINAL);
});

test('a new hint needs no restatement, and the command says what it did', async () => {
  under(hintedItems({ types: { amount: 'numeric(14,2)' } }).config, false);
  expect(await pipeline.trueup('restate')).toContain('has not changed');
  under(hintedItems({ type: 'CHARGE' }).config, false);
  expect(await pipeline.trueup('restate')).toContain(
    'Restated public.items: 3 rows read, 2 entries added',
  );
});
