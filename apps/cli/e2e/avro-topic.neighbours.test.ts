import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { TestKafka } from '@trueup/kafka/testing';
import { inTransaction } from '@trueup/postgres';
import { eventually, ledgerLines, sale, shop, TestPipeline, writeEvents } from '@trueup/testing';

let pipeline;
afterAll(() => pipeline.close());

const TIMES = [
  '1900-01-02T00:00:00.000001',
  '2026-03-01T12:00:00.500000',
  '2199-12-30T23:59:59.999999',
];

test("Python's fastavro sums the topic to the balances, after the publisher was killed midway", async () => {
  pipeline = await TestPipeline.create({ ...shop(), avro: true });
  const topic = `${pipeline.name}-events`;
  const publish = { topic, failed_topic: `${topic}-failed`, high_value_topic: `${topic}-high` };
  pipeline.configure(shop({ publish }).config);
  const context = pipeline.context();
  const kafka = new TestKafka(pipeline.env.TRUEUP_KAFKA_BROKERS);
  const countRecords = async (name) =>
    (await kafka.bounds(name)).reduce((sum, { high }) => sum + Number(high), 0);
  const writeSales = (first) =>
    writeEvents(
      context,
      Array.from({ length: 900 }, (_, row) =>
        sale({
          id: first + row,
          customer: `ç${row % 11}`,
          kind: ['charge', 'payment', 'refund', 'chargeback'][row % 4],
          amount: `${9_007_199_254_740_993n + BigInt(first)}.${'7'.repeat(1 + (row % 40))}`,
          at: `${TIMES[row % 3]}Z`,
        }),
      ),
    );
  await writeSales(0);
  await writeEvents(context, ['not an event']);

  // While we hold its row, the publisher can send but cannot store its position.
  await inTransaction(pipeline.ledger, async (tx) => {
    await tx.query("INSERT INTO followers (name, position) VALUES ('publisher', 0)");
    const doomed = pipeline.spawn('run', 'publisher');
    await eventually(async () => expect(await countRecords(topic)).toBeGreaterThan(0));
    await doomed.stop('SIGKILL');
  });
  await writeSales(600);
  pipeline.spawn('run', 'publisher');
  const position = "SELECT position FROM followers WHERE name = 'publisher' AND feed = 'history'";
  await eventually(async () => expect(await ledgerLines(pipeline, position)).toEqual(['2']));

  const records = await kafka.readAll(topic);
  const script = [join(__dirname, 'sum-avro-events.py'), pipeline.env.TRUEUP_SCHEMA_REGISTRY_URL];
  const input = records.map(({ value }) => value.toString('base64')).join('\n');
  const { events, balances, times } = JSON.parse(execFileSync('python3', script, { input }));
  expect(balances).toEqual(await pipeline.balances());
  expect(events).toBe(2_100);
  expect(records.length).toBeGreaterThan(events);
  expect(times).toEqual(TIMES.map((time) => `${time}+00:00 ${time.slice(0, 10)}`));
  expect(await countRecords(publish.failed_topic)).toBeGreaterThan(0);
});
