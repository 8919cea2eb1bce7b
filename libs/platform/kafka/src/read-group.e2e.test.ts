import { TestKafka } from '@trueup/kafka/testing';
import { eventually, stackSetting, uniqueName } from '@trueup/testing';

const kafka = new TestKafka(stackSetting('TRUEUP_KAFKA_BROKERS'));
const records = (...values) => values.map((value) => ({ key: value, value }));

test('a reader gets what is committed and kept, and reaches the end of a log that ends in a marker', async () => {
  const topic = uniqueName('t');
  await kafka.createTopic(topic);
  await kafka.produce(topic, records('deleted', 'plain'));
  await kafka.produce(topic, records('committed'), { transaction: 'commit' });
  await kafka.produce(topic, records('aborted'), { transaction: 'abort' });
  await kafka.addPartitions(topic, 2);
  await kafka.produce(topic, records('beside'), { partition: 1 });
  await kafka.deleteRecords(topic, 1);
  await eventually(async () =>
    expect((await kafka.bounds(topic))[0]).toMatchObject({ low: 1n, high: 6n }),
  );

  const read = await kafka.readAll(topic);
  expect(read.map(({ value }) => String(value))).toEqual(['plain', 'committed', 'beside']);
  await kafka.deleteTopic(topic);
  await eventually(async () => expect(await kafka.bounds(topic)).toEqual([]));
});
