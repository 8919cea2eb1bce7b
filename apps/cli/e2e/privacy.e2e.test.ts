import { createHmac } from 'node:crypto';
import { eraseEnrichment } from '@trueup/enrichment';
import { TestKafka } from '@trueup/kafka/testing';
import { eraseCustomer } from '@trueup/privacy';
import { EventDecoder } from '@trueup/projector';
import { replayLetters } from '@trueup/reprocessing';
import {
  CARD,
  checkDays,
  dumpTables,
  EMAIL,
  eventually,
  leaksIn,
  ledgerLines,
  named,
  PRIVACY_KEY,
  REPAIR,
  SPACED_CARD,
  TestPipeline,
  writeUnseen,
} from '@trueup/testing';

const sql = `
  CREATE TABLE users (id text PRIMARY KEY, email text, tier text, former_email text);
  CREATE TABLE items (
    id bigint PRIMARY KEY, kind text NOT NULL DEFAULT 'payment', customer text NOT NULL DEFAULT 'ann', amount numeric(12,2),
    currency text NOT NULL DEFAULT 'USD', at timestamp NOT NULL DEFAULT (now() AT TIME ZONE 'UTC'), payment bigint,
    card numeric(16) NOT NULL DEFAULT ${CARD}, memo text NOT NULL DEFAULT 'Rose Lane, ${SPACED_CARD}', unmapped text NOT NULL DEFAULT '${EMAIL} ${CARD}');
  INSERT INTO users VALUES ('ann', '${EMAIL}', 'platinum', '${EMAIL}');
  INSERT INTO items (id, amount, currency) VALUES (1, 20000, 'USD'), (2, 5, 'usdt '), (3, NULL, 'USD'), (4, -1, 'USD')`;

const configOf = (topic) => ({
  context: {
    'public.users': {
      key: 'id',
      describes: 'customer',
      attributes: { tier: 'tier', email: 'email' },
      personal: 'email',
    },
  },
  sources: {
    'public.items': {
      key: 'id',
      type: { column: 'kind', values: { payment: 'PAYMENT', refund: 'REFUND' } },
      parents: { user: { table: 'public.users', via: 'customer' } },
      customer: 'customer',
      amount: 'amount',
      currency: 'currency',
      occurred_at: 'at',
      attributes: { card: 'card', memo: 'memo', payer: 'user.email', payment: 'payment' },
      cards: 'card',
    },
  },
  rules: {
    required_fields: 'off',
    currency_unknown: 'warn',
    payment_negative: 'warn',
    amount_out_of_range: { max: 50_000 },
    clock_drift: 'hold',
  },
  // As in a user's own connector: every column is sent, and decimals are bytes.
  connector: {
    settings: { 'column.include.list': '.*', 'decimal.handling.mode': 'precise' },
  },
  kafka: { partitions: 1 },
  publish: { topic, failed_topic: `${topic}-failed`, high_value_topic: `${topic}-high` },
});

let pipeline, kafka, running, outputs;

const lines = (query) => ledgerLines(pipeline, query);
const read = async (topic) =>
  (await kafka.readAll(topic)).map(({ key, value, headers }) =>
    [key, value, ...Object.values(headers ?? {})].join(' '),
  );

beforeAll(async () => {
  pipeline = await TestPipeline.create({ config: {}, sql, avro: true });
  const config = configOf(`${pipeline.name}-out`);
  outputs = Object.values(config.publish);
  pipeline.configure(config);
  Object.assign(pipeline.env, { TRUEUP_PRIVACY_KEY: PRIVACY_KEY, TRUEUP_LOG_LEVEL: 'debug' });
  kafka = new TestKafka(pipeline.env.TRUEUP_KAFKA_BROKERS);
  running = await pipeline.start(['projector', 'aggregator', 'publisher']);

  await pipeline.source.query(
    `INSERT INTO items (id, amount) VALUES (5, 50000.01);
     INSERT INTO items (id, amount, at) VALUES (6, 12.34, '2020-02-03 04:05:06.789012');
     INSERT INTO items (id, amount, kind, payment) VALUES (7, 3, 'refund', 99)`,
  );
  await kafka.produce(`${pipeline.name}.public.items`, [
    { key: EMAIL, value: `{"email": "${EMAIL}", "card": ${CARD}` },
    { value: JSON.stringify({ email: EMAIL, card: CARD }) },
    { value: JSON.stringify({ op: 'c', source: {}, after: { id: 8, card: CARD, email: EMAIL } }) },
  ]);
  await pipeline.wait();
});
afterAll(() => pipeline.close());

test('what a rule holds is a finding, what it lets through matches, and both are counted', async () => {
  expect(named(await checkDays(pipeline.context(), 'all'))).toEqual(['held 5', 'held 6']);
  const { rules, refunds } = JSON.parse(await pipeline.trueup('rules', '--json'));
  expect(rules.filter(({ held, warnings }) => held + warnings > 0)).toMatchObject([
    { rule: 'currency_unknown', warnings: 1 },
    { rule: 'payment_negative', warnings: 1 },
    { rule: 'amount_out_of_range', held: 1 },
    { rule: 'clock_drift', held: 1 },
    { rule: 'refund_orphaned', warnings: 1 },
  ]);
  expect(refunds).toMatchObject([{ source_key: '7', payment_key: '99' }]);
  const { body } = await running.get('/metrics');
  expect(body).toMatch(/trueup_rule_warnings_total\{rule="payment_negative".*\} 1/);
  expect(running.stdout).toContain('break the rule payment_negative');
});

test('an Avro event is replayed from the mapped columns that its letter kept', async () => {
  await replayLetters(pipeline.context(), { reason: 'clock_drift' }, 'dee');
  expect(
    await lines(
      `SELECT amount, occurred_at, attributes ->> 'card' AS card FROM row_details WHERE source_key = '6'`,
    ),
  ).toEqual(['-12.34 2020-02-03T04:05:06.789012Z 1881']);
});

test('a planted address and card number are in no table, no log and no output topic', async () => {
  expect(await lines('SELECT reason, kept_as FROM dead_letters ORDER BY reason')).toEqual([
    'amount_out_of_range event',
    'clock_drift event',
    'message_unreadable encrypted',
    'not_a_change_event encrypted',
    'position_missing event',
  ]);
  const [enriched, failed, high] = await eventually(async () => {
    const topics = await Promise.all(outputs.map(read));
    expect(topics.map(({ length }, place) => length >= [5, 5, 1][place])).toEqual([
      true,
      true,
      true,
    ]);
    return topics.map((records) => records.join('\n'));
  });
  expect(enriched).toContain('****1881');
  const logs = running.stdout + running.stderr;
  const pages = JSON.stringify(pipeline.pager.events());
  const tables = await dumpTables(pipeline.ledger);
  // Debezium's own topic has them, which shows that the search would find them.
  const input = (await read(`${pipeline.name}.public.items`)).slice(0, 4).join();
  expect(leaksIn({ ...tables, enriched, failed, high, logs, pages, input })).toEqual(['input']);
});

test('an erasure outlasts a later change and a repair, and the books still match', async () => {
  const context = pipeline.context();
  const hash = createHmac('sha256', PRIVACY_KEY).update(EMAIL).digest('hex');
  const traces = async () =>
    leaksIn(await dumpTables(pipeline.ledger), ['Rose Lane', 'platinum', hash]);
  expect(await traces()).toEqual(['dead_letters', 'entry_context', 'row_details', 'source_rows']);
  await eraseCustomer(context, { customerId: 'ann', actor: 'dee' }, eraseEnrichment);

  await pipeline.source.query(
    `UPDATE items SET amount = 50 WHERE id = 5; UPDATE users SET tier = tier`,
  );
  await writeUnseen(pipeline, 'items', 'INSERT INTO items (id, amount) VALUES (9, 1)');
  expect(await checkDays(context, 'all', REPAIR)).toMatchObject({
    status: 'match',
    repair: { rows_reread: 1 },
  });
  expect(await traces()).toEqual([]);
});

test("the audit log has each action, and a column's change of type once", async () => {
  await pipeline.source.query('ALTER TABLE items ALTER amount TYPE numeric(14,3)');
  const look = () =>
    new EventDecoder(pipeline.context(), 'stream').decode('none', [], () => undefined);
  await Promise.all([look(), look()]);
  expect(await lines('SELECT action FROM audit_log ORDER BY id')).toEqual([
    'migrate',
    'adopt mapping',
    'dlq replay',
    'erase',
    'repair',
    'schema change',
  ]);
  expect(await pipeline.trueup('audit', '--action', 'schema')).toMatch(
    /to=numeric\(14,3\) from=numeric\(12,2\)/,
  );
});
