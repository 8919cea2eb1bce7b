import { TestKafka } from '@trueup/kafka/testing';
import {
  allResolved,
  countRows,
  eventually,
  items,
  paged,
  stackSetting,
  stopConnector,
  withPipeline,
} from '@trueup/testing';

const kafka = new TestKafka(stackSetting('TRUEUP_KAFKA_BROKERS'));
const topicOf = ({ name }) => `${name}.public.items`;
const insert = ({ source }, from, to) =>
  source.query(`INSERT INTO items (id, amount) SELECT generate_series(${from}, ${to}), 1`);
const reaches = (pipeline, high) =>
  eventually(async () => expect((await kafka.bounds(topicOf(pipeline)))[0].high).toBe(high));

/** Runs a case on a pipeline that has applied ten rows of 1. */
const drill = (partitions, run) => () =>
  withPipeline(items({ kafka: { partitions } }), async (pipeline) => {
    await insert(pipeline, 1, 10);
    await run(pipeline, await pipeline.start());
  });

async function makeAnew(pipeline, partitions = 1) {
  await stopConnector(pipeline);
  await kafka.deleteTopic(topicOf(pipeline));
  await eventually(async () => expect(await kafka.bounds(topicOf(pipeline))).toEqual([]));
  await kafka.createTopic(topicOf(pipeline), partitions);
}

/** Exit code 1 is "not caught up". A short wait may end before it has got past the connector. */
async function expectWaitToName(pipeline, loss) {
  let outcome;
  do {
    outcome = await pipeline.attempt('wait', '--timeout', '2');
    expect(outcome).toMatchObject({ code: 1, stdout: '' });
  } while (/the connector on slot|did not answer/.test(outcome.stderr));
  expect(outcome.stderr).toContain(loss);
}

async function expectResyncToFix(pipeline, services, rows) {
  await pipeline.trueup('resync');
  await insert(pipeline, 1_000, 1_000);
  await pipeline.wait();
  expect(await pipeline.balances()).toEqual({ 'ann USD': String(rows + 1) });
  expect(await countRows(pipeline, 'transaction_history')).toBe(rows + 1);
  await allResolved(pipeline);
  await services.ready();
}

test(
  'records deleted before they were applied stop the partition, and the page names the range',
  drill(1, async (pipeline, first) => {
    await first.stop();
    await insert(pipeline, 11, 25);
    await reaches(pipeline, 25n);
    await kafka.deleteRecords(topicOf(pipeline), 20);
    const services = pipeline.spawn('run', 'projector', 'aggregator');

    expect((await paged(pipeline, 'offsets_lost')).payload).toMatchObject({
      summary: expect.stringContaining(`offsets 10 to 19 of ${topicOf(pipeline)}[0]`),
      custom_details: { next_step: 'trueup resync' },
    });
    expect((await services.get('/readyz')).status).toBe(503);
    await expectWaitToName(pipeline, `offsets 10 to 19 of ${topicOf(pipeline)}[0]`);
    expect(await pipeline.balances()).toEqual({ 'ann USD': '10' });
    await expectResyncToFix(pipeline, services, 25);
  }),
);

test(
  'a topic made anew and shorter under a running projector stays stopped as it grows',
  drill(1, async (pipeline, services) => {
    await makeAnew(pipeline);
    await eventually(async () =>
      expect((await services.get('/readyz')).body).toContain('offsets 0 to 9 are gone'),
    );
    await paged(pipeline, 'offsets_lost');

    await pipeline.trueup('connector', 'apply');
    await insert(pipeline, 11, 25);
    await reaches(pipeline, 15n);
    await expectWaitToName(pipeline, 'offsets 0 to 9 are gone');
    expect(await pipeline.balances()).toEqual({ 'ann USD': '10' });
    await expectResyncToFix(pipeline, services, 25);
  }),
);

test(
  'a topic made anew that is already longer than our offset is noticed',
  drill(1, async (pipeline, first) => {
    await first.stop();
    await makeAnew(pipeline);
    await pipeline.trueup('connector', 'apply');
    await insert(pipeline, 11, 25);
    await reaches(pipeline, 15n);
    const services = pipeline.spawn('run', 'projector', 'aggregator');

    expect((await paged(pipeline, 'offsets_lost')).payload.summary).toMatch(/0 to 9 .* made anew/);
    expect(await pipeline.balances()).toEqual({ 'ann USD': '10' });
    await expectResyncToFix(pipeline, services, 25);
  }),
);

test(
  'more partitions page until a full reconciliation matches, and fewer until a resync',
  drill(2, async (pipeline, services) => {
    await kafka.addPartitions(topicOf(pipeline), 5);
    expect((await paged(pipeline, 'partitions_changed')).payload).toMatchObject({
      summary: expect.stringContaining('now has 5 partitions'),
      custom_details: { next_step: 'trueup reconcile --all --repair' },
    });
    // A new producer spreads the rows over all five.
    await stopConnector(pipeline);
    await pipeline.trueup('connector', 'apply');
    await insert(pipeline, 11, 40);
    await pipeline.wait();
    expect(await pipeline.balances()).toEqual({ 'ann USD': '40' });
    expect(await pipeline.reconcile('--all', '--repair')).toMatchObject({ status: 'match' });
    await allResolved(pipeline);

    await makeAnew(pipeline, 1);
    await eventually(async () =>
      expect((await paged(pipeline, 'offsets_lost')).payload.summary).toContain('trueup resync'),
    );
    await expectResyncToFix(pipeline, services, 40);
  }),
);
