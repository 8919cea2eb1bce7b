import { readdirSync } from 'node:fs';
import { packageFile } from '@trueup/process';
import { createDatabase, eventually, items, TestPipeline } from '@trueup/testing';

const MIGRATIONS = readdirSync(packageFile('migrations')).sort();
let pipeline, ledger;

const applied = (output) => [...output.matchAll(/^Applied (.+)$/gm)].map(([, name]) => name);

beforeAll(async () => (pipeline = await TestPipeline.create(items())));
beforeEach(async () => {
  ledger = await createDatabase();
  pipeline.env.TRUEUP_DATABASE_URL = ledger.url;
});
afterEach(() => ledger.drop());
afterAll(() => pipeline.close());

test('racing processes finish what a killed one began, and apply each migration once', async () => {
  // An uncommitted table of the same name holds the first process up in mid-migration.
  const blocker = await ledger.db.connect();
  await blocker.query('BEGIN; CREATE TABLE revenue_windows ()');
  const doomed = pipeline.spawn('migrate');
  const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'transactionid'`;
  await eventually(async () => expect((await ledger.db.query(waiting)).rowCount).toBe(1));
  const racers = [pipeline.trueup('migrate'), pipeline.trueup('migrate')];
  await doomed.stop('SIGKILL');
  await blocker.query('ROLLBACK').finally(() => blocker.release());
  expect((await Promise.all(racers)).flatMap(applied)).toEqual(MIGRATIONS);
});

test('a database that is in use for something else is named as the cause, and left alone', async () => {
  await ledger.db.query('CREATE TABLE revenue_windows ()');
  expect(await pipeline.attempt('migrate')).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(
      /^trueup: .{0,50}"revenue_windows" already exists\.\n.*of its own.*\n$/,
    ),
  });
  await expect(ledger.db.query('SELECT FROM customer_balances')).rejects.toThrow('does not exist');
});

test('commands and services refuse a ledger that a newer version has migrated', async () => {
  await pipeline.trueup('migrate');
  await ledger.db.query("INSERT INTO trueup_migrations (name) VALUES ('999_from_the_future.sql')");
  for (const command of [['run', 'aggregator'], ['rebuild']]) {
    expect(await pipeline.attempt(...command)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('newer TrueUp (999_from_the_future.sql)'),
    });
  }
});
