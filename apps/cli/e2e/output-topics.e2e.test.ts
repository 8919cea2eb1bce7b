import { TestKafka } from '@trueup/kafka/testing';
import {
  contextRow,
  eventually,
  ledgerLines,
  quoteRate,
  sale,
  shop,
  TestPipeline,
  writeEvents,
} from '@trueup/testing';

let pipeline, context, kafka, topics, publishers;

beforeAll(async () => {
  pipeline = await TestPipeline.create(shop());
  const names = ['topic', 'failed_topic', 'high_value_topic'];
  topics = Object.fromEntries(names.map((name) => [name, `${pipeline.name}-${name}`]));
  pipeline.configure(shop({ publish: topics }).config);
  context = pipeline.context();
  kafka = new TestKafka(pipeline.env.TRUEUP_KAFKA_BROKERS);
  publishers = [pipeline.spawn('run', 'publisher'), pipeline.spawn('run', 'publisher')];
  await Promise.all(publishers.map((one) => one.ready()));
});
afterAll(() => pipeline.close());

const write = (...events) => writeEvents(context, events);

async function read(topic) {
  const records = await kafka.readAll(topics[topic]);
  return records.map(({ key, value }) => ({ key: key?.toString(), ...JSON.parse(value) }));
}

const countRecords = async (topic) =>
  (await kafka.bounds(topics[topic])).reduce((sum, { high }) => sum + Number(high), 0);
const untilHolds = (topic, records) =>
  eventually(async () => expect(await countRecords(topic)).toBe(records));

test('an entry goes out at once, and again under its id when its context and its value arrive', async () => {
  const amount = '9000.123456789012345678901234567890';
  await write(
    sale({ id: 1, amount, currency: 'EUR', kind: 'payment', note: 'é'.repeat(2_000_000 / 4) }),
    sale({ id: 2, amount: '10000.00', customer: null }),
  );
  await untilHolds('topic', 2);
  await write(contextRow('customers', { id: 'ann', tier: 'gold' }));
  await untilHolds('topic', 3);
  expect(await countRecords('high_value_topic')).toBe(0);
  await quoteRate(context, '2026-03-01', 'EUR', '2');
  await untilHolds('high_value_topic', 1);
  await write(sale({ id: 1 }, 'd'));
  await untilHolds('high_value_topic', 2);

  const events = (await read('topic')).filter(({ key }) => key === 'ann');
  const same = { event_id: events[0].event_id, pipeline: pipeline.name, amount: `-${amount}` };
  expect(events).toMatchObject([
    { ...same, version: 1, missing: ['customer', 'rate'], occurred_at: '2026-03-01T12:00:00Z' },
    { ...same, version: 2, missing: ['rate'], customer_tier: 'gold' },
    {
      ...same,
      version: 3,
      is_complete: true,
      reporting_amount: '-18000.25',
      rate_date: '2026-03-01',
    },
    { version: 1, amount, reverses: same.event_id, reporting_amount: '18000.25' },
  ]);
  expect(events[3].event_id).not.toBe(same.event_id);
  expect(events[0].attributes).toEqual({ status: 'paid', note: 'é'.repeat(1_000) });
  expect(await read('high_value_topic')).toEqual(events.slice(2));
});

test('dead letters go out without their bytes, in whatever order their ids commit', async () => {
  const check = async () => {
    await write('{"secret payload');
    await untilHolds('failed_topic', 1);
  };
  await writeEvents(context, [sale({ id: 3, amount: '-1', kind: 'payment', customer: 'bob' })], {
    check,
  });
  await untilHolds('failed_topic', 2);

  const failures = (await read('failed_topic')).sort((a, b) => a.letter_id - b.letter_id);
  expect(failures).toMatchObject([
    { key: 'bob', source_key: '3', reason: 'payment_negative', origin: 'events:1' },
    { key: undefined, source_key: null },
  ]);
  expect(JSON.stringify(failures)).not.toContain('secret payload');
});

test('two publishers keep each customer in order, though one is killed', async () => {
  for (let batch = 0; batch < 12; batch++) {
    const rows = Array.from({ length: 100 }, (_, row) => ({
      id: 100 + row,
      customer: `c${row % 7}`,
      amount: `${batch}.${row}`,
    }));
    await write(...rows.map((row) => sale(row)));
    if (batch !== 5) continue;
    await eventually(async () => expect(await countRecords('topic')).toBeGreaterThan(5));
    await publishers[0].stop('SIGKILL');
  }
  const behind = `SELECT (SELECT max(position) FROM history_batches) - position FROM followers WHERE name = 'publisher' AND feed = 'history'`;
  await eventually(async () => expect(await ledgerLines(pipeline, behind)).toEqual(['0']));

  const firsts = new Map((await read('topic')).map((event) => [event.event_id, event]));
  const sent = [...firsts.values()]
    .sort((a, b) => (a.key > b.key) - (a.key < b.key))
    .map(({ key, entry_id: id, amount }) => `${key} ${id} ${amount}`);
  expect(sent).toEqual(
    await ledgerLines(
      pipeline,
      'SELECT customer_id, entry_id, amount FROM transaction_history ORDER BY 1, 2',
    ),
  );
  expect(sent.length).toBeGreaterThan(2_000);
});
