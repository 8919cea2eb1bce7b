import { items, startStandIn, startTcpProxy, TestPipeline } from '@trueup/testing';
import { pipelineStatus } from './pipeline-status';

const FILES = {
  'shop-export': {
    key: ['id'],
    type: 'CHARGE',
    customer: 'customer',
    amount: 'amount',
    currency: { value: 'USD' },
    occurred_at: 'at',
  },
};

let pipeline, soundEnv;
beforeAll(async () => {
  pipeline = await TestPipeline.create(items());
  soundEnv = { ...pipeline.env };
});
afterAll(() => pipeline.close());

function statusWith(env, config = items().config) {
  Object.assign(pipeline.env, soundEnv, env);
  pipeline.configure(config);
  return pipelineStatus(pipeline.context());
}

test('a pipeline of files alone is healthy with no source, Kafka or Connect', async () => {
  const unset = { TRUEUP_SOURCE_URL: '', TRUEUP_KAFKA_BROKERS: '', TRUEUP_CONNECT_URL: '' };
  expect(await statusWith(unset, { sources: FILES })).toMatchObject({
    healthy: true,
    source: { state: 'not_configured' },
    connector: { state: 'not_configured' },
    lag: { state: 'not_configured' },
    ledger: { state: 'ok', watermark: null, last_reconciliation: null },
  });
});

test("neighbours that are down hide nothing of the ledger's, and no password shows", async () => {
  const [proxy, connect] = [
    await startTcpProxy(soundEnv.TRUEUP_SOURCE_URL),
    await startStandIn(() => ({ status: 401 })),
  ];
  proxy.shut();
  await pipeline
    .context()
    .alerts.raise({ cause: 'slot_lost', summary: 'Gone', details: {}, nextStep: 'Look' });
  await pipeline.ledger.query(
    `INSERT INTO history_batches VALUES (1, 1, 5, now(), now()), (2, 2, 7, now(), now());
     INSERT INTO followers VALUES ('publisher', 1);
     UPDATE pipeline SET watermark = now() - interval '1 hour';
     INSERT INTO dead_letters (reason, detail, origin, origin_offset) VALUES ('message_unreadable', '', 'kafka', 0);
     INSERT INTO source_rows (source_id, revision, is_deleted, source_key, held_for, fields)
     SELECT 1, 1, false, n, 'parent_missing', '{}' FROM generate_series(1, 3) n`,
  );
  const status = await statusWith({
    TRUEUP_SOURCE_URL: proxy.address,
    TRUEUP_KAFKA_BROKERS: new URL(proxy.address).host,
    TRUEUP_CONNECT_URL: connect.url,
  });
  proxy.close();
  connect.close();

  expect(status).toMatchObject({
    healthy: false,
    source: { state: 'unavailable' },
    connector: { state: 'unavailable' },
    lag: { state: 'unavailable' },
    ledger: {
      followers: [
        { name: 'aggregator', entries_behind: 12 },
        { name: 'publisher', entries_behind: 7 },
      ],
      open_alerts: [{ cause: 'slot_lost', summary: 'Gone', next_step: 'Look' }],
      open_dead_letters: 1,
      rows_waiting_for_parent: 3,
    },
  });
  expect(status.problems.at(-1)).toMatch(/^The ledger is 3\d{3} s behind the source$/);
  expect(JSON.stringify(status)).not.toContain(new URL(proxy.address).password);
});

test('a ledger that is down hides nothing of the source and the connector', async () => {
  const proxy = await startTcpProxy(soundEnv.TRUEUP_DATABASE_URL);
  proxy.shut();
  const status = await statusWith({ TRUEUP_DATABASE_URL: proxy.address }).finally(proxy.close);
  expect(status).toMatchObject({
    source: { state: 'problem', problem: `The source has no replication slot ${pipeline.name}` },
    connector: { state: 'problem', status: null },
    ledger: { state: 'unavailable' },
  });
});
