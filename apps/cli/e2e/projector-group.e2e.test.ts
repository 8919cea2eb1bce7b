import { TestKafka } from '@trueup/kafka/testing';
import {
  allResolved,
  countRows,
  eventually,
  items,
  ITEMS_MAPPING,
  paged,
  stackSetting,
  stopConnector,
  withPipeline,
} from '@trueup/testing';

const kafka = new TestKafka(stackSetting('TRUEUP_KAFKA_BROKERS'));
const insert = ({ source }, from, to) =>
  source.query(`INSERT INTO items (id, amount) SELECT generate_series(${from}, ${to}), 1`);
const owes = (pipeline, amount) =>
  eventually(async () => expect((await pipeline.balances())['ann USD']).toBe(String(amount)));
const hasOwners = (pipeline, count) =>
  eventually(async () => {
    const owners = "(SELECT DISTINCT owner FROM kafka_offsets WHERE topic LIKE '%items') owners";
    expect(await countRows(pipeline, `${owners} WHERE owner IS NOT NULL`)).toBe(count);
  });

test('a projector frozen in a write loses its partitions, and adds nothing on waking', () =>
  withPipeline(items(), async (pipeline) => {
    const { env, ledger } = pipeline;
    await pipeline.start();
    const url = env.TRUEUP_DATABASE_URL;
    env.TRUEUP_DATABASE_URL = `${url}?application_name=sleeper`;
    const sleeper = pipeline.spawn('run', 'projector');
    env.TRUEUP_DATABASE_URL = url;
    await hasOwners(pipeline, 2);
    await insert(pipeline, 1, 500);
    await owes(pipeline, 500);

    // Its write gets as far as the balance, which it holds from then on.
    const blocker = await ledger.connect();
    await blocker.query('BEGIN; LOCK customer_balances IN EXCLUSIVE MODE');
    await insert(pipeline, 501, 1_000);
    const waiting = `pg_stat_activity WHERE datname = current_database()
                     AND application_name = 'sleeper' AND wait_event = 'relation'`;
    await eventually(async () => expect(await countRows(pipeline, waiting)).toBe(1));
    sleeper.child.kill('SIGSTOP');
    await blocker.query('ROLLBACK');
    blocker.release();

    await pipeline.source.query('UPDATE items SET amount = 2');
    await owes(pipeline, 2_000);
    await hasOwners(pipeline, 1);
    sleeper.child.kill('SIGCONT');
    await hasOwners(pipeline, 2);
    await insert(pipeline, 1_001, 1_100);
    await pipeline.wait();
    await sleeper.ready();

    expect(await pipeline.balances()).toEqual({ 'ann USD': '2100' });
    // Each insert is one entry, and each update a reversal and an entry.
    expect(await countRows(pipeline, 'transaction_history')).toBe(1_100 + 2 * 1_000);
    expect(await countRows(pipeline, 'alerts')).toBe(0);
  }));

test("Kafka's offsets follow the ledger's, and a restored ledger is believed over them", () =>
  withPipeline(items({ kafka: { partitions: 1 } }), async (pipeline) => {
    const { name, ledger } = pipeline;
    const isCommitted = (offset) =>
      eventually(async () => {
        const committed = await kafka.committedOffsets(`${name}.projector`, `${name}.public.items`);
        expect(committed).toEqual({ 0: offset });
      });
    const tables = [
      'kafka_offsets',
      'source_rows',
      'customer_balances',
      'transaction_history',
      'history_batches',
    ];
    const each = (statement) => tables.map(statement).join(';');
    const restore = () =>
      ledger.query(`SET LOCAL session_replication_role = replica;
        ${each((table) => `DELETE FROM ${table}; INSERT INTO ${table} TABLE backup_${table}`)}`);

    const projector = pipeline.spawn('run', 'projector');
    await pipeline.trueup('connector', 'apply');
    await insert(pipeline, 1, 10);
    await isCommitted('10');
    await ledger.query(each((table) => `CREATE TABLE backup_${table} AS TABLE ${table}`));
    await insert(pipeline, 11, 30);
    await isCommitted('30');

    // No further message comes to trip the fence.
    await stopConnector(pipeline);
    await restore();
    await owes(pipeline, 30);

    await projector.stop();
    await restore();
    expect(await pipeline.balances()).toEqual({ 'ann USD': '10' });
    pipeline.spawn('run', 'projector');
    await owes(pipeline, 30);
    expect(await countRows(pipeline, 'transaction_history')).toBe(30);
    expect(await countRows(pipeline, 'alerts')).toBe(0);
  }));

test('a flood of dead letters pauses that source alone, until they are discarded', () => {
  const { config, sql } = items({ dead_letters: { max_open: 20 } });
  const sources = { ...config.sources, 'public.odd': { ...ITEMS_MAPPING } };
  const options = {
    config: { ...config, sources },
    sql: `${sql}; ${sql.replace('items', 'odd')}`,
  };
  return withPipeline(options, async (pipeline) => {
    const services = await pipeline.start();
    const garbage = Array.from({ length: 30 }, (_, index) => ({ value: `garbage ${index}` }));
    await kafka.produce(`${pipeline.name}.public.odd`, garbage);

    expect((await paged(pipeline, 'dead_letter_flood')).payload).toMatchObject({
      summary: expect.stringContaining('public.odd is paused'),
      custom_details: { next_step: 'trueup dlq list' },
    });
    await pipeline.source.query("INSERT INTO odd VALUES (1, 7, 'charge', 'bob')");
    await insert(pipeline, 1, 10);
    await owes(pipeline, 10);
    expect(await pipeline.balances()).toEqual({ 'ann USD': '10' });
    expect(await countRows(pipeline, 'dead_letters')).toBe(20);
    expect((await services.get('/readyz')).status).toBe(503);

    await pipeline.trueup('dlq', 'discard', '--all', '--note', 'Not ours');
    await allResolved(pipeline);
    await pipeline.wait();
    await services.ready();
    expect(await pipeline.balances()).toEqual({ 'ann USD': '10', 'bob USD': '7' });
    expect(await countRows(pipeline, 'dead_letters')).toBe(30);
  });
});
