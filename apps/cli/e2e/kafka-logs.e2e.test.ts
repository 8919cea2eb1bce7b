import { TestKafka } from '@trueup/kafka/testing';
import {
  countRows,
  eventually,
  items,
  ITEMS_MAPPING,
  stackSetting,
  TestPipeline,
} from '@trueup/testing';

const kafka = new TestKafka(stackSetting('TRUEUP_KAFKA_BROKERS'));
const CODECS = ['gzip', 'snappy', 'lz4', 'zstd'];
// Each table has a topic with these settings, and a customer of its own name.
const TOPICS = {
  ...Object.fromEntries(CODECS.map((codec) => [codec, { 'compression.type': codec }])),
  transacted: {},
  compacted: { 'cleanup.policy': 'compact', 'segment.ms': '1', 'min.cleanable.dirty.ratio': '0' },
};
let pipeline, services;

const topicOf = (table) => `${pipeline.name}.public.${table}`;
const balanceOf = async (table) => (await pipeline.balances())[`${table} USD`];

beforeAll(async () => {
  const tables = Object.keys(TOPICS);
  pipeline = await TestPipeline.create({
    config: {
      sources: Object.fromEntries(tables.map((one) => [`public.${one}`, { ...ITEMS_MAPPING }])),
    },
    sql: tables.map((one) => items().sql.replace('items', one).replace('ann', one)).join(';'),
  });
  await Promise.all(tables.map((one) => kafka.createTopic(topicOf(one), 1, TOPICS[one])));
  services = await pipeline.start();
});
afterAll(() => pipeline.close());

/** Debezium's first event for the table, as if it were for another row. */
async function eventFor(table, id, amount) {
  const event = JSON.parse(String((await kafka.readAll(topicOf(table)))[0].value));
  const value = JSON.stringify({ ...event, after: { ...event.after, id, amount } });
  return { key: JSON.stringify({ id }), value };
}

test('batches in every codec are read, large ones too', async () => {
  for (const codec of CODECS) {
    await pipeline.source.query(`INSERT INTO ${codec} SELECT n, n FROM generate_series(1, 1000) n`);
  }
  await pipeline.wait();
  expect(await pipeline.balances()).toEqual(
    Object.fromEntries(CODECS.map((codec) => [`${codec} USD`, '500500'])),
  );
});

test('only committed transactions count, and a log that ends in a marker is caught up', async () => {
  const topic = topicOf('transacted');
  await pipeline.source.query('INSERT INTO transacted VALUES (1, 1)');
  await eventually(async () => expect(await balanceOf('transacted')).toBe('1'));
  const send = async (id, amount, transaction) =>
    kafka.produce(topic, [await eventFor('transacted', id, amount)], { transaction });

  await send(2, '20.00', 'abort');
  await send(3, '300.00', 'commit');
  await send(4, '4000.00', 'abort');
  await eventually(async () => expect((await kafka.bounds(topic))[0].high).toBe(7n));
  await pipeline.wait();
  expect(await balanceOf('transacted')).toBe('301');
  expect(
    await countRows(pipeline, `kafka_offsets WHERE topic = '${topic}' AND next_offset = 7`),
  ).toBe(1);
});

test('gaps and emptied batches of a compacted topic are no lost offsets', async () => {
  const topic = topicOf('compacted');
  await pipeline.source.query('INSERT INTO compacted VALUES (1, 1), (2, 2)');
  await eventually(async () => expect(await balanceOf('compacted')).toBe('3'));
  await services.stop();

  for (const amount of [20, 200, 2_000]) {
    await pipeline.source.query(`UPDATE compacted SET amount = ${amount} WHERE id = 2`);
  }
  await eventually(async () => expect((await kafka.bounds(topic))[0].high).toBe(5n));
  // The cleaner empties the aborted batch, and keeps its header as the last of the segment.
  await kafka.produce(topic, [await eventFor('compacted', 3, '9.00')], { transaction: 'abort' });
  await eventually(async () => {
    const offsets = (await kafka.readAll(topic)).map(({ offset }) => offset);
    expect(offsets).toEqual(['0', '4']);
  });

  pipeline.spawn('run', 'projector', 'aggregator');
  await pipeline.wait();
  expect(await balanceOf('compacted')).toBe('2001');
  expect(await countRows(pipeline, 'dead_letters')).toBe(0);
  expect(await countRows(pipeline, 'alerts')).toBe(0);
});
