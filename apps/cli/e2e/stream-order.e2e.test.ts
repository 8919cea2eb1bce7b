import { pipeline as pipe } from 'node:stream/promises';
import { namesOf } from '@trueup/config';
import { TestKafka } from '@trueup/kafka/testing';
import { withConnection } from '@trueup/postgres';
import { waitAtFence } from '@trueup/reconciliation';
import { eventually, items, ITEMS_MAPPING, TestPipeline } from '@trueup/testing';
import { from as copyFrom } from 'pg-copy-streams';

// Debezium writes to its own topic, and the projector reads another. Each test carries real events
// from the one to the other, in the order that it is about.

let pipeline, context, kafka, services, relay;
let seen = 0;

beforeAll(async () => {
  const settings = { 'tombstones.on.delete': 'true' };
  pipeline = await TestPipeline.create(
    items({ kafka: { partitions: 1 }, connector: { settings } }),
  );
  await pipeline.trueup('connector', 'apply');
  kafka = new TestKafka(pipeline.env.TRUEUP_KAFKA_BROKERS);
  relay = `${pipeline.name}.relay`;
  await kafka.createTopic(relay, 2);
  pipeline.configure({ sources: { 'public.items': { ...ITEMS_MAPPING, topic: relay } } });
  context = pipeline.context();
  services = pipeline.spawn('run', 'projector', 'aggregator');
  await catchUp();
});
afterAll(() => pipeline.close());

const catchUp = () => waitAtFence(context, { untilMs: Date.now() + 180_000 });
const insert = (id, amount, customer) =>
  `INSERT INTO items (id, amount, customer) VALUES (${id}, ${amount}, '${customer}');`;
const eventOf = ({ value }) => JSON.parse(value);
const query = async (sql) => (await pipeline.ledger.query(sql)).rows;

/** Runs the SQL, and returns the next `count` records that Debezium writes. */
async function capture(count, sql) {
  if (sql) await pipeline.source.query(sql);
  const topic = `${pipeline.name}.public.items`;
  await eventually(async () =>
    expect((await kafka.bounds(topic))[0].high).toBe(BigInt(seen + count)),
  );
  const records = (await kafka.readAll(topic)).slice(seen, (seen += count));
  return records.map(({ key, value, headers }) => ({ key, value, headers }));
}

async function deliver(records, partition = 0) {
  await kafka.produce(relay, records, { partition });
  await catchUp();
}

async function books(customer) {
  const [{ entries, letters }] = await query(
    `SELECT count(*)::int AS entries, (SELECT count(*)::int FROM dead_letters) AS letters
     FROM transaction_history WHERE customer_id = '${customer}'`,
  );
  return { balance: (await pipeline.balances())[`${customer} USD`] ?? '0', entries, letters };
}

test('a transaction that commits last is applied, though its LSN is the lower', async () => {
  await withConnection(pipeline.source, async (open) => {
    await open.query(`BEGIN; ${insert(1, 10, 'overtaken')}`);
    await pipeline.source.query(insert(2, 20, 'overtaken'));
    await open.query('COMMIT');
  });
  const [first, second] = await capture(2);
  expect(eventOf(second).source.lsn).toBeLessThan(eventOf(first).source.lsn);

  await deliver([first]);
  await deliver([second]);
  expect(await books('overtaken')).toEqual({ balance: '30', entries: 2, letters: 0 });
});

test('rows of one COPY share an LSN, and all count though the projector dies after the first', async () => {
  await withConnection(pipeline.source, (connection) =>
    pipe(
      ['11,10,copied\n12,10,copied\n13,10,copied\n'],
      connection.query(copyFrom('COPY items (id, amount, customer) FROM STDIN (FORMAT csv)')),
    ),
  );
  const records = await capture(3);
  expect(new Set(records.map((record) => eventOf(record).source.lsn)).size).toBe(1);

  await deliver(records.slice(0, 1));
  await services.stop('SIGKILL');
  services = pipeline.spawn('run', 'projector', 'aggregator');
  await deliver(records.slice(1));
  expect(await books('copied')).toEqual({ balance: '30', entries: 3, letters: 0 });
});

test.each([
  ['delete', 21, (removal, creation) => [removal, creation]],
  ['create', 23, (removal, creation) => [creation, removal]],
])('a changed key leaves one live row when its %s comes first', async (name, id, order) => {
  const [original, removal, , creation] = await capture(
    4,
    `${insert(id, 10, name)} UPDATE items SET id = id + 1 WHERE id = ${id}`,
  );
  const [first, second] = order(removal, creation);
  await deliver([original, first]);
  await deliver([second]);

  expect(await books(name)).toMatchObject({ balance: '10', letters: 0 });
  expect(
    await query(
      `SELECT source_key FROM source_rows WHERE customer_id = '${name}' AND NOT is_deleted`,
    ),
  ).toEqual([{ source_key: String(id + 1) }]);
});

test('the first that we hear of a row may be its update, or its delete', async () => {
  const [, , update, removal] = await capture(
    5,
    `${insert(31, 10, 'late')} ${insert(32, 7, 'late')}
     UPDATE items SET amount = 15 WHERE id = 31; DELETE FROM items WHERE id = 32`,
  );
  await deliver([update, removal]);
  expect(await books('late')).toEqual({ balance: '15', entries: 1, letters: 0 });
});

test('a replay does not bring a deleted row back', async () => {
  const [creation, update, removal] = await capture(
    4,
    `${insert(41, 10, 'replayed')} UPDATE items SET amount = 15 WHERE id = 41; DELETE FROM items WHERE id = 41`,
  );
  for (const records of [[creation, update, removal], [creation], [update]]) {
    await deliver(records);
    expect(await books('replayed')).toEqual({ balance: '0', entries: 4, letters: 0 });
  }
});

test.each([
  ['incremental', 51],
  ['blocking', 52],
])('a row read by a signalled %s snapshot outlasts older events', async (type, id) => {
  const [creation] = await capture(
    2,
    `${insert(id, 10, type)} UPDATE items SET amount = 12 WHERE id = ${id}`,
  );
  await deliver([creation]);

  const filter = `${type === 'blocking' ? 'SELECT * FROM items WHERE ' : ''}id = ${id}`;
  const request = {
    type,
    'data-collections': ['public.items'],
    'additional-conditions': [{ 'data-collection': 'public.items', filter }],
  };
  const { schema, table } = namesOf(pipeline.name).signalTable;
  const [read] = await capture(
    1,
    `INSERT INTO ${schema}.${table} VALUES ('${type}', 'execute-snapshot', '${JSON.stringify(request)}')`,
  );
  expect(eventOf(read).op).toBe('r');
  expect(eventOf(read).source.lsn === null).toBe(type === 'incremental');

  for (const record of [read, creation]) {
    await deliver([record]);
    expect(await books(type)).toEqual({ balance: '12', entries: 3, letters: 0 });
  }
  await deliver(await capture(1, `UPDATE items SET amount = 14 WHERE id = ${id}`));
  expect(await books(type)).toMatchObject({ balance: '14' });
});

test('a tombstone is no dead letter', async () => {
  const records = await capture(
    4,
    `${insert(61, 10, 'buried')} DELETE FROM items WHERE id = 61; ${insert(62, 5, 'buried')}`,
  );
  expect(records[2].value).toBeNull();
  await deliver(records);
  expect(await books('buried')).toEqual({ balance: '5', entries: 3, letters: 0 });
});

test('garbage becomes one dead letter, though the first write of it fails', async () => {
  await pipeline.ledger.query(
    `CREATE SEQUENCE tries;
     CREATE FUNCTION fail_once() RETURNS trigger LANGUAGE plpgsql AS
       $$ BEGIN IF nextval('tries') = 1 THEN RAISE 'refused'; END IF; RETURN NEW; END $$;
     CREATE TRIGGER fail_once BEFORE INSERT ON dead_letters FOR EACH ROW EXECUTE FUNCTION fail_once()`,
  );
  const [ten, five] = await capture(2, insert(71, 10, 'littered') + insert(72, 5, 'littered'));
  const garbage = Buffer.from('{"op":\0\xff', 'latin1');
  await deliver([ten, { value: garbage }, five]);

  expect(await books('littered')).toEqual({ balance: '15', entries: 2, letters: 1 });
  expect(await query('SELECT reason, message_value, last_value FROM dead_letters, tries')).toEqual([
    { reason: 'message_unreadable', message_value: garbage, last_value: '2' },
  ]);
});

test('a truncate spares the insert after it, and takes a row that arrives late from before it', async () => {
  const [straggler, truncation, survivor] = await capture(
    3,
    `${insert(81, 20, 'emptied')} COMMIT; TRUNCATE items; ${insert(82, 5, 'emptied')}`,
  );
  await deliver([survivor], 1);
  await deliver([truncation], 0);
  await deliver([straggler], 1);

  const owed = Object.entries(await pipeline.balances()).filter(([, balance]) => balance !== '0');
  expect(owed).toEqual([['emptied USD', '5']]);
});
