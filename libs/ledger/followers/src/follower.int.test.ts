import { inTransaction } from '@trueup/postgres';
import { hintedItems, itemEvent, TestPipeline, writeEvents } from '@trueup/testing';
import { catchUp, followStep, readFollower } from './follower';
import { entriesBetween } from './history-sql';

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
  await catchUp(context.ledger, { name }, async (tx, { after, through }) => {
    const entries = entriesBetween(after, through);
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
  const failing = catchUp(context.ledger, { name: 'one' }, () =>
    Promise.reject(new Error('crash')),
  );
  await expect(failing).rejects.toThrow('crash');
  expect(await follow('one')).toEqual(['1', '3']);
});

test('a follower has a position of its own in each feed, and steps over unused positions', async () => {
  const { ledger } = context;
  await ledger.query('CREATE TABLE notes AS SELECT unnest(ARRAY[3, 9000, 9001]::bigint[]) AS id');
  const feed = { name: 'notes', table: 'notes', position: 'id' };
  await write(1);

  const steps = [];
  await catchUp(ledger, { name: 'one', feed, stepSize: 2 }, async (_, step) => steps.push(step));

  expect(steps).toEqual([
    { after: 0n, through: 9000n, size: 2 },
    { after: 9000n, through: 9001n, size: 1 },
  ]);
  expect(await readFollower(ledger, 'one')).toEqual({ position: 0n, head: 1n });
  expect(await follow('one')).toEqual(['1']);
  expect(await readFollower(ledger, 'one', feed)).toEqual({ position: 9001n, head: 9001n });
});

test('a follower does not overtake the one that it is behind', async () => {
  const ignore = async () => undefined;
  const second = () => catchUp(context.ledger, { name: 'second', behind: 'first' }, ignore);
  await write(1);
  await write(2);
  expect(await second()).toBe(0);
  await followStep(context.ledger, { name: 'first', stepSize: 1 }, ignore);
  expect(await second()).toBe(1);
});
