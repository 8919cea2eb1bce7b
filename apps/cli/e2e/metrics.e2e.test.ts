import { eventually, items, paged, stopConnector, TestPipeline } from '@trueup/testing';
import { parseSamples, unexported } from './metrics.fixture';

let pipeline, projector, aggregator, reconciler;

beforeAll(async () => {
  const { config, sql } = items({ alerts: { stale_after: '4s' }, reconcile: { every: '1h' } });
  pipeline = await TestPipeline.create({
    config,
    sql: `${sql}; ALTER TABLE items ALTER amount DROP NOT NULL; INSERT INTO items VALUES (1, 1000, 'payment')`,
  });
  await pipeline.trueup('connector', 'apply');
  [projector, aggregator, reconciler] = ['projector', 'aggregator', 'reconciler'].map((name) =>
    pipeline.spawn('run', name),
  );
});
afterAll(() => pipeline.close());

const scrape = async (service) => parseSamples((await service.get('/metrics')).body);

/** Waits until the service exports each of these series with this value. */
const shows = (service, expected) =>
  eventually(async () => {
    const lines = (await service.get('/metrics')).body.split('\n');
    const values = Object.fromEntries(lines.map((line) => line.replace('trueup_', '').split(' ')));
    expect(values).toMatchObject(expected);
  });

test('the services export every series and label that the rules and the dashboard use', async () => {
  expect(unexported([]).length).toBeGreaterThan(40);
  await eventually(async () => {
    const samples = await Promise.all([projector, aggregator, reconciler].map(scrape));
    expect(unexported(samples.flat())).toEqual([]);
  });
});

test('the figures follow what happens', async () => {
  await pipeline.source.query('INSERT INTO items VALUES (2, NULL)');
  await pipeline.ledger.query("INSERT INTO followers VALUES ('publisher', 0)");
  await shows(projector, {
    'events_total{outcome="applied"}': '1',
    'events_total{outcome="held"}': '1',
    'dead_letters_total{reason="amount_missing"}': '1',
    null_events_total: '1',
    schema_failures_total: '0',
  });
  await shows(reconciler, {
    'connector_task_state{state="RUNNING"}': '1',
    'dead_letters_open{source="public.items"}': '1',
    'follower_lag_entries{follower="aggregator"}': '0',
    'follower_lag_seconds{follower="aggregator"}': '0',
    'follower_lag_entries{follower="publisher"}': '1',
    'follower_lag_seconds{follower="publisher"}': expect.stringMatching(/[1-9]/),
    reconciliation_difference_ratio: '0',
  });
});

test('with no Prometheus, the services that are left page for a dead aggregator, then a dead projector', async () => {
  await aggregator.stop('SIGKILL');
  await pipeline.source.query('INSERT INTO items VALUES (3, 5), (4, 6)');
  await eventually(async () => expect(await pipeline.balances()).toEqual({ 'ann USD': '-989' }));
  await projector.stop('SIGKILL');

  expect((await paged(pipeline, 'follower_stalled')).payload.summary).toContain(
    'The aggregator has stopped',
  );
  expect((await paged(pipeline, 'pipeline_stalled')).payload.summary).toContain('is stale');
  await stopConnector(pipeline);
  await shows(reconciler, {
    'follower_lag_entries{follower="aggregator"}': '2',
    'connector_state{state="RUNNING"}': '0',
    'connector_state{state="STOPPED"}': '1',
    alerts_open: '2',
    alerts_undelivered: '0',
  });
});
