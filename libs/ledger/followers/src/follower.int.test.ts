import { inTransaction } from '@trueup/postgres';
import { hintedItems, itemEvent, TestPipeline, writeEvents } from '@trueup/testing';
import { followHistory } from './follower';

let pipeline, context;

beforeEach(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  context = pipeline.context();
});
afterEach(() => pipeline.close());

const write = (id, options?) =>
  writeEvents(context, [itemEvent('c', { id, amount: '1.00' })], options);

async function follow(name) {
  const seen = [];
  await followHistory(context.ledger, name, async (tx, entries) => {
    const { rows } = await tx.query(`SELECT source_key FROM ${entries} entry ORDER BY 1`);
    seen.push(...rows.map((row) => row.source_key));
  });
  return seen;
}

test('a batch that began first and commits last is seen once, and holds up nothing meanwhile', async () => {
  const check = async () => {
    await write(2);
    expect(await follow('one')).toEqual(['2']);
  };
  await inTransaction(pipeline.ledger, async (unrelated) => {
    await unrelated.query('SELECT pg_current_xact_id()');
    await write(1, { check });
    expect(await follow('one')).toEqual(['1']);
  });
  expect(await follow('one')).toEqual([]);
  expect(await follow('another')).toEqual(['1', '2']);
});

test('a step that fails is given again, and a batch that was rolled back leaves no gap', async () => {
  await write(1);
  await write(2, { isDryRun: true });
  await write(3);
  const failing = followHistory(context.ledger, 'one', () => Promise.reject(new Error('crash')));
  await expect(failing).rejects.toThrow('crash');
  expect(await follow('one')).toEqual(['1', '3']);
});
