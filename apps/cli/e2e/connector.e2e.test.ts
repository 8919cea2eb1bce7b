import { applyConnector } from '@trueup/connector';
import { eventually, ITEMS_MAPPING, TestPipeline } from '@trueup/testing';

let pipeline;
beforeAll(async () => {
  pipeline = await TestPipeline.create({ config: {}, avro: true });
});
afterAll(() => pipeline.close());

const createTable = (own = {}) => {
  const columns = {
    id: 'integer PRIMARY KEY',
    amount: 'numeric(12,2)',
    kind: 'text',
    customer: 'text',
    currency: 'text',
    at: 'timestamptz',
    ...own,
  };
  return `CREATE TABLE public.items (${Object.entries(columns).map((column) => column.join(' '))});`;
};

async function prepare({ columns, sql = '', mapping, config }) {
  await pipeline.source.query(
    `DROP TABLE IF EXISTS items CASCADE; DROP PUBLICATION IF EXISTS ${pipeline.name};
     ${createTable(columns)} ${sql.replace(':name', pipeline.name)}`,
  );
  pipeline.configure({ sources: { 'public.items': { ...ITEMS_MAPPING, ...mapping } }, ...config });
}

const VIRTUAL = 'numeric GENERATED ALWAYS AS (id * 2) VIRTUAL';
const FULL = 'ALTER TABLE items REPLICA IDENTITY FULL';
const DEFAULTED = { amount: 'numeric DEFAULT 5.00' };

test.each([
  ['has no table public.items', { sql: 'DROP TABLE items' }],
  ['has a double quote in its name', { config: { sources: { 'public."a""b"': ITEMS_MAPPING } } }],
  [
    'items.state is never payed',
    {
      sql: "CREATE TYPE state AS ENUM ('open', 'paid'); ALTER TABLE items ADD state state",
      mapping: { when: { state: ['payed'] } },
    },
  ],
  [
    'use its own values: true, false',
    { columns: { live: 'boolean' }, mapping: { when: { live: ['yes'] } } },
  ],
  ['has no column total', { mapping: { amount: 'total' } }],
  ['items.amount is of type boolean, which holds no amount', { columns: { amount: 'boolean' } }],
  ['items.at is of type interval, which holds no time', { columns: { at: 'interval' } }],
  ['items.customer is of type jsonb, which cannot be mapped', { columns: { customer: 'jsonb' } }],
  ['items.amount is a virtual generated column', { columns: { amount: VIRTUAL } }],
  ['Postgres would refuse its updates', { columns: { twice: VIRTUAL }, sql: FULL }],
  ['items is not logged', { sql: 'ALTER TABLE items SET UNLOGGED' }],
  ['Other tables inherit from items', { sql: 'CREATE TABLE heir () INHERITS (items)' }],
  ['would not carry the mapped key (id)', { columns: { id: 'integer' } }],
  ['would not carry the mapped key (id)', { columns: { id: 'integer PRIMARY KEY DEFERRABLE' } }],
  ['would not carry the mapped key (customer)', { mapping: { key: ['customer'] } }],
  ['leaves out changes', { sql: "CREATE PUBLICATION :name WITH (publish = 'insert')" }],
  [
    'would send its NULLs as that default',
    { columns: DEFAULTED, config: { connector: { avro_converter: 'apicurio' } } },
  ],
  ['snapshot.mode', { config: { connector: { settings: { 'snapshot.mode': 'sometimes' } } } }],
  ['the cluster has 1 brokers', { config: { kafka: { replication: 3 } } }],
])('apply refuses, and makes no connector: %s', async (message, setUp) => {
  await prepare(setUp);
  await expect(applyConnector(pipeline.context(), () => undefined)).rejects.toThrow(message);
  const reply = await fetch(`${pipeline.env.TRUEUP_CONNECT_URL}/connectors/${pipeline.name}`);
  expect(reply.status).toBe(404);
});

test('apply refuses a slot name that another database has taken', async () => {
  await prepare({});
  await pipeline.ledger.query("SELECT pg_create_logical_replication_slot($1, 'pgoutput')", [
    pipeline.name,
  ]);
  const { stderr } = await pipeline.attempt('connector', 'apply');
  await pipeline.ledger.query('SELECT pg_drop_replication_slot($1)', [pipeline.name]);
  expect(stderr).toContain(`already has a replication slot named ${pipeline.name}`);
});

async function status() {
  const { code, stdout } = await pipeline.attempt('connector', 'status', '--json');
  return { code, ...JSON.parse(stdout) };
}

// Mapped by a column other than its primary key, and with a NULL that Apicurio's converter would lose.
const AWKWARD = {
  columns: { ...DEFAULTED, reference: 'text' },
  sql: FULL,
  mapping: { key: ['reference'] },
};
const insert = (id, amount) =>
  pipeline.source.query(
    `INSERT INTO items VALUES (${id}, ${amount}, 'charge', 'ann', 'USD', now(), 'ref ${id}')`,
  );

test('apply creates the connector, and changes nothing when run again', async () => {
  await prepare(AWKWARD);
  await insert(9, 0);
  expect(await status()).toMatchObject({ code: 1, problem: 'The connector does not exist' });
  expect(await pipeline.trueup('connector', 'apply')).toMatch(
    /writes JSON[^]*about to create the publication[^]*about to publish public.items[^]*about to create the replication slot[^]*was created/,
  );
  expect(await pipeline.trueup('connector', 'apply')).toMatch(
    /^.*writes JSON.*\n.* is up to date\n$/,
  );

  pipeline.spawn('run', 'projector', 'aggregator');
  await pipeline.wait();
  await insert(1, 10);
  await insert(2, 'NULL');
  await pipeline.source.query(
    "UPDATE items SET id = 3 WHERE id = 1; UPDATE items SET reference = 'moved' WHERE id = 3",
  );
  await pipeline.wait();
  expect(await pipeline.balances()).toEqual({ 'ann USD': '10' });
  expect(await status()).toMatchObject({ code: 0, problem: null, slot: { active: true } });
});

/** The task fails at its start while its publication is not there. */
async function failTask() {
  const task = `${pipeline.env.TRUEUP_CONNECT_URL}/connectors/${pipeline.name}/tasks/0`;
  await eventually(async () =>
    expect((await fetch(`${task}/restart`, { method: 'POST' })).ok).toBe(true),
  );
  await eventually(async () =>
    expect(await status()).toMatchObject({
      code: 1,
      problem: expect.stringMatching(/task is FAILED.*Publication/),
    }),
  );
}

test('status names the cause of a failed task, and apply restarts it and reads what it missed', async () => {
  await pipeline.source.query(`DROP PUBLICATION ${pipeline.name}`);
  await insert(4, 1);
  await failTask();

  await pipeline.trueup('connector', 'apply');
  await pipeline.wait();
  expect(await pipeline.balances()).toEqual({ 'ann USD': '11' });
});

test('the reconciler restarts a failed task by itself', async () => {
  await pipeline.source.query(`ALTER PUBLICATION ${pipeline.name} RENAME TO away`);
  await failTask();
  await pipeline.source.query(`ALTER PUBLICATION away RENAME TO ${pipeline.name}`);
  await insert(5, 2);

  const reconciler = pipeline.spawn('run', 'reconciler');
  await pipeline.wait();
  expect(await pipeline.balances()).toEqual({ 'ann USD': '13' });
  expect(reconciler.stdout).toContain('Restarting it');
});
