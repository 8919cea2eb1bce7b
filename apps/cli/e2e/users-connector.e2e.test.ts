import {
  eventually,
  items,
  ITEMS_MAPPING,
  startUsersConnector,
  TestPipeline,
} from '@trueup/testing';

let pipeline;
afterEach(() => pipeline.close());

const FLATTEN = {
  transforms: 'flatten',
  'transforms.flatten.type': 'io.debezium.transforms.ExtractNewRecordState',
};

async function startTheirs({ isTopicNamed, settings }) {
  pipeline = await TestPipeline.create(items());
  const prefix = isTopicNamed ? `theirs-${pipeline.name}` : pipeline.name;
  const topic = isTopicNamed ? `${prefix}.public.items` : undefined;
  pipeline.configure({ sources: { 'public.items': { ...ITEMS_MAPPING, topic } } });
  // In base64, -26588.24 is "1234".
  await pipeline.source.query('INSERT INTO items (id, amount) VALUES (1, -26588.24), (2, 7)');
  await startUsersConnector(pipeline, { 'topic.prefix': prefix, ...settings });
  return pipeline.spawn('run', 'projector', 'aggregator');
}

test.each([
  [
    'is named by "topic"',
    { isTopicNamed: true, settings: { 'provide.transaction.metadata': 'true' } },
  ],
  [
    'shares our prefix, and sends no schemas',
    { settings: { 'value.converter.schemas.enable': 'false' } },
  ],
  [
    'flattens events, and keeps their positions',
    {
      isTopicNamed: true,
      settings: {
        ...FLATTEN,
        'transforms.flatten.delete.tombstone.handling.mode': 'rewrite',
        'transforms.flatten.add.fields':
          'op,source.lsn,source.sequence,source.txId,source.ts_ms,source.schema,source.table',
      },
    },
  ],
])('wait and reconcile work with a connector that %s', async (_, options) => {
  await startTheirs(options);
  await pipeline.wait();
  expect(await pipeline.balances()).toEqual({ 'ann USD': '-26581.24' });

  await pipeline.source.query(
    `UPDATE items SET amount = 10.01 WHERE id = 1; DELETE FROM items WHERE id = 2;
     INSERT INTO items (id, amount) VALUES (3, 5); UPDATE items SET id = 4 WHERE id = 3`,
  );
  expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match', findings: [] });
  expect(await pipeline.balances()).toEqual({ 'ann USD': '15.01' });
  expect(
    (await pipeline.source.query("SELECT FROM pg_namespace WHERE nspname LIKE 'trueup%'")).rowCount,
  ).toBe(0);
});

test('bare rows stop the topic with advice, and their connector and slot are never taken over', async () => {
  await startTheirs({ settings: FLATTEN });
  await eventually(() => expect(pipeline.pager.events('events_flattened')).not.toEqual([]));
  expect(pipeline.pager.events('events_flattened')[0].payload.summary).toContain(
    'ExtractNewRecordState',
  );
  expect((await pipeline.ledger.query('SELECT FROM dead_letters')).rowCount).toBe(0);

  expect(await pipeline.attempt('connector', 'apply')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("it is not TrueUp's"),
  });
  // The page came of their snapshot, and nothing reads the slot until the stream begins.
  const active = 'SELECT FROM pg_replication_slots WHERE database = current_database() AND active';
  await eventually(async () => expect((await pipeline.source.query(active)).rowCount).toBe(1));
  pipeline.write('trueup.yaml', JSON.stringify(items({ name: `theirs_${pipeline.name}` }).config));
  expect((await pipeline.attempt('connector', 'apply')).stderr).toContain(
    'is reading the replication slot',
  );
});
