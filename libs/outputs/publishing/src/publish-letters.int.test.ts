import { inTransaction } from '@trueup/postgres';
import { hintedItems, ledgerLines, TestPipeline, writeEvents } from '@trueup/testing';
import { publishLetters } from './publish-letters';

let pipeline, context;

beforeAll(async () => {
  pipeline = await TestPipeline.create(hintedItems());
  context = pipeline.context();
});
afterAll(() => pipeline.close());

async function publish() {
  const sent = [];
  const sendFailures = async (events) => sent.push(...events.map((one) => one.letter_id));
  await publishLetters(context.ledger, 'shop', { sendFailures });
  return sent;
}
const unpublished = () =>
  ledgerLines(pipeline, 'SELECT id FROM dead_letters WHERE NOT is_published ORDER BY id');

test('a letter that got its id first and commits last is sent once', async () => {
  const check = async () => {
    await writeEvents(context, ['second']);
    expect(await publish()).toEqual(['2']);
  };
  await writeEvents(context, ['first'], { check });
  expect(await publish()).toEqual(['1']);
  expect(await publish()).toEqual([]);
  expect(await unpublished()).toEqual([]);
});

test('letters that Kafka refused are sent again', async () => {
  await writeEvents(context, ['third']);
  const sendFailures = () => Promise.reject(new Error('down'));
  await expect(publishLetters(context.ledger, 'shop', { sendFailures })).rejects.toThrow('down');
  expect(await unpublished()).toEqual(['3']);
  expect(await publish()).toEqual(['3']);
});

test('a letter that another transaction has locked holds up nothing, and is marked later', async () => {
  await writeEvents(context, ['fourth']);
  await inTransaction(pipeline.ledger, async (other) => {
    await other.query('SELECT FROM dead_letters WHERE id = 4 FOR UPDATE');
    expect(await publish()).toEqual(['4']);
  });
  await writeEvents(context, ['fifth']);
  expect(await publish()).toEqual(['5']);
  expect(await unpublished()).toEqual([]);
});
