import { createHmac } from 'node:crypto';
import { queryRows } from '@trueup/postgres';
import { eventually } from '@trueup/testing';
import {
  releasedEventId,
  releasedLetterId,
  sourceBalances,
  sourceDailyRevenue,
  sums,
} from './expected.fixture';
import { jsonMembers, metricNames, missing, routeMembers } from './names.fixture';
import { dailyWindows, lakeId, queryLake, readTable } from './read-outputs.fixture';
import { RELEASES } from './release.fixture';
import { produce, restorePipeline } from './restore-pipeline.fixture';

// One upgrade from start to end, so each test builds on those before it.
// scripts/upgrade-fixture/fill-ledger.mjs says what the old ledger has been through.

const PATIENCE_MS = 60_000;
const FOLLOWERS = ['aggregator', 'archiver', 'enricher', 'publisher'];

describe.each(RELEASES)('a ledger of $format', (original) => {
  let pipeline, ledger, kafka, release, close, services, outputs, oldHistory;

  beforeAll(async () => {
    ({ pipeline, ledger, kafka, release, close } = await restorePipeline(original));
    outputs = release.json('outputs.json');
    oldHistory = release.json('tables.json').transaction_history;
  });
  afterAll(() => close());

  /** Runs a command that the release ran too, and requires every member that it printed then. */
  async function trueup(command: string) {
    const { code, stdout, stderr } = await pipeline.attempt(...command.split(' '), '--json');
    if (code !== 0 && code !== 1) throw new Error(`trueup ${command}: ${stdout}${stderr}`);
    const printed = JSON.parse(stdout);
    const released = { ...outputs.queries, ...outputs.actions, ...outputs.steps }[command];
    const gone = missing(jsonMembers(released), jsonMembers(printed));
    expect(gone.map((member) => `trueup ${command} --json: ${member}`)).toEqual([]);
    return printed;
  }

  const get = async (path: string) => JSON.parse((await services.get(path)).body);
  const select = (sql: string) => queryRows(ledger, sql);

  const published = async (topic: string) =>
    (await kafka.readAll(`${pipeline.name}.${topic}`)).map(({ value }) =>
      JSON.parse(String(value)),
    );

  async function expectEachEntryOnceInLake() {
    const files = `${pipeline.env.TRUEUP_LAKE_URL}/raw/**/*.parquet`;
    expect(await queryLake(`SELECT entry_id, amount FROM '${files}' ORDER BY entry_id`)).toEqual(
      await select(
        'SELECT entry_id, round(amount, 18) AS amount FROM transaction_history ORDER BY 1',
      ),
    );
  }

  async function newEntries(): Promise<string[]> {
    const rows = await select(
      `SELECT concat_ws(' ', source_table, source_key, customer_id, trim_scale(amount)) AS line
       FROM transaction_history WHERE entry_id NOT IN (${oldHistory.map((one) => one.entry_id)})
       ORDER BY source_table, source_key::bigint, entry_id`,
    );
    return rows.map(({ line }) => line);
  }

  test('is migrated, and keeps every column and row of its public tables', async () => {
    await trueup('migrate');

    for (const [table, released] of Object.entries(release.json('tables.json'))) {
      const rows = await readTable(ledger, table);
      const columnsOf = ([row = {}]) => Object.keys(row).map((column) => `${table}.${column}`);
      expect(missing(columnsOf(released), columnsOf(rows))).toEqual([]);
      for (const row of released) expect(rows).toContainEqual(expect.objectContaining(row));
      // A migration is audited.
      if (table !== 'audit_log') expect(rows).toHaveLength(released.length);
    }
  });

  test('is whole, and has each follower where it stopped', async () => {
    const [verified, status] = await Promise.all([
      trueup('verify'),
      pipeline.attempt('status', '--json'),
    ]);

    expect(verified).toMatchObject({ balances: { count: 0 }, windows: { count: 0 } });
    const lags = ({ ledger: { followers } }) =>
      FOLLOWERS.map((name) => followers.find((one) => one.name === name).entries_behind);
    expect(lags(release.json('status.json'))).toEqual([1, 4, 2, 3]);
    expect(lags(JSON.parse(status.stdout))).toEqual([1, 4, 2, 3]);
  });

  test('loads its mapping with no restatement', async () => {
    expect(await trueup('restate --by ann')).toMatchObject({ tables: [], entries: 0 });
  });

  test('goes on from its offsets, with no new snapshot', async () => {
    services = pipeline.spawn('run');
    await trueup('connector apply');
    expect(await trueup('wait')).toMatchObject({ caught_up: true });

    expect(await newEntries()).toEqual(['public.payments 10 dee -25']);
    const metrics = (await services.get('/metrics')).body.split('\n');
    expect(metrics).toContain('trueup_events_total{outcome="applied"} 1');
    expect(metrics).toContain('trueup_events_total{outcome="replayed"} 0');
    for (const [topic, messages] of Object.entries(release.json('topics.json'))) {
      if (topic.endsWith('_heartbeat')) continue;
      const total = (await kafka.bounds(topic)).reduce((sum, { high }) => sum + Number(high), 0);
      expect({ topic, total }).toEqual({ topic, total: messages.length });
    }
  });

  test('has the aggregator count each entry once', async () => {
    for (const [inWindows, inEntries] of [
      ['net', 'amount'],
      ['reporting_net', 'reporting_amount'],
    ]) {
      const revenue = `SELECT business_day, currency, -${inEntries} FROM valued_entries
                       WHERE transaction_type IN ('PAYMENT', 'REFUND')`;
      expect(await dailyWindows(ledger, inWindows)).toEqual(await sums(ledger, revenue));
    }
  });

  test('has the enricher do what it had left, and nothing again', async () => {
    const line = (one) =>
      `${one.source_table} ${one.source_key}: version ${one.version}, rate ${one.rate}, number ${one.lifetime_count}`;
    const before = release.json('tables.json').enriched_entries;
    const isUnchanged = (entry) =>
      before.some((old) => Object.keys(old).every((column) => old[column] === entry[column]));

    await eventually(async () => {
      const entries = await readTable(ledger, 'enriched_entries');
      // The rate of payments 12 to 15 was set after the enricher had stopped.
      expect(
        entries
          .filter((entry) => !isUnchanged(entry))
          .map(line)
          .sort(),
      ).toEqual([
        'public.payments 10: version 1, rate 1, number 2',
        'public.payments 12: version 2, rate 1.17, number 5',
        'public.payments 13: version 2, rate 1.17, number 6',
        'public.payments 14: version 1, rate 1.17, number 7',
        'public.payments 15: version 1, rate 1.17, number 8',
      ]);
    }, PATIENCE_MS);
  });

  test('has the publisher send what it had left, and nothing again', async () => {
    const versions = (entries) =>
      entries.map((one) => `entry ${one.entry_id} version ${one.version}`);
    const old = release.json('events.json');
    const latest = versions(await readTable(ledger, 'enriched_entries'));

    const [sent, letters] = await eventually(async () => {
      const [entries, failed] = await Promise.all(['enriched', 'failed'].map(published));
      expect(missing(latest, versions([...old.enriched, ...entries]))).toEqual([]);
      expect(failed).not.toEqual([]);
      return [versions(entries), failed];
    }, PATIENCE_MS);

    expect(versions(old.enriched).filter((one) => sent.includes(one))).toEqual([]);
    expect([...old.failed, ...letters].map(({ letter_id }) => letter_id)).toEqual(['1', '2']);
    expect(missing(jsonMembers(old.failed), jsonMembers(letters))).toEqual([]);
    const { name: oldName } = original.json('pipeline.json');
    expect(old.failed[0].event_id).toBe(releasedLetterId(oldName, old.failed[0]));
    expect(letters[0].event_id).toBe(releasedLetterId(pipeline.name, letters[0]));
  });

  test('has the archiver write each entry once', async () => {
    await eventually(expectEachEntryOnceInLake, PATIENCE_MS);
  });

  test('has every route, with its parameters and members', async () => {
    const released = routeMembers(release.json('openapi.json'));
    expect(missing(released, routeMembers(await get('/openapi.json')))).toEqual([]);

    for (const [path, answer] of Object.entries(outputs.routes))
      expect(missing(jsonMembers(answer, path), jsonMembers(await get(path), path))).toEqual([]);
  });

  test('has every member of the JSON of its commands', async () => {
    const waiting = Object.keys(outputs.queries);
    const work = async () => {
      for (let command; (command = waiting.shift());) await trueup(command);
    };
    const results = await Promise.allSettled([work(), work(), work()]);
    for (const result of results) if (result.status === 'rejected') throw result.reason;
    for (const command of Object.keys(outputs.actions)) await trueup(command);
  });

  test('has every metric and label', async () => {
    const released = metricNames(release.text('metrics.txt'));
    await eventually(async () => {
      expect(missing(released, metricNames((await services.get('/metrics')).body))).toEqual([]);
    }, PATIENCE_MS);
  });

  test('knows the files that it imported', async () => {
    const commands = ['import payouts.csv --as payouts', 'rates import rates.csv --by ann'];
    const [payouts, rates] = await Promise.all(commands.map(trueup));

    expect(payouts).toMatchObject({ unchanged: 2, entries: 0 });
    // Two of its rates have been corrected since.
    expect(rates).toMatchObject({ added: 0, corrected: 2, unchanged: 1 });
  });

  test('ignores its old messages, and takes edits and deletes to its old rows', async () => {
    const topics = Object.entries(release.json('topics.json'));
    await Promise.all(topics.map(([topic, messages]) => produce(kafka, topic, messages)));
    await pipeline.source.query(`
      UPDATE payments SET amount = 61.00 WHERE id = 1;
      DELETE FROM payments WHERE id = 2;
      UPDATE customers SET tier = 'gold', email = 'cy@example.org' WHERE id = 'cy';
      UPDATE payments SET amount = 39.00, email = 'cy@example.org' WHERE id = 3;
      INSERT INTO invoices VALUES (4, 'ann', 999, 'USD', '2026-01-20 11:00Z');
      UPDATE invoices SET customer_id = 'dee' WHERE id = 5;
      UPDATE payments SET amount = 1.00 WHERE id IN (8, 11);
      INSERT INTO invoices VALUES (99, 'bob', 500, 'USD', '2026-02-10 09:00Z')`);
    await trueup('wait');

    expect(await newEntries()).toEqual([
      'public.invoices 4 ann 9.99',
      'public.invoices 5 bob -85',
      'public.invoices 5 dee 85',
      'public.invoices 99 bob 5',
      'public.payments 1 ann 60',
      'public.payments 1 ann -61',
      'public.payments 2 bob 210',
      'public.payments 3 cy 40',
      'public.payments 3 cy -39',
      'public.payments 4 bob 35',
      'public.payments 4 dee -35',
      'public.payments 8 ann -1',
      'public.payments 9 bob -5',
      'public.payments 10 dee -25',
      'public.payments 11 dee -1',
    ]);
    expect(await select('SELECT resolution FROM dead_letters WHERE id = 1')).toEqual([
      { resolution: 'superseded' },
    ]);
  });

  test('describes new entries by its old context and key, and keeps the erased erased', async () => {
    const { privacyKey } = release.json('pipeline.json');
    const hash = createHmac('sha256', privacyKey).update('ann@example.com').digest('hex');
    const described = () =>
      select(
        `SELECT customer_tier, merchant_name, attributes ->> 'payer' AS payer, attributes ->> 'card' AS card
         FROM enriched_entries WHERE amount IN (-61, -39) ORDER BY amount`,
      );

    await eventually(async () => {
      expect(await described()).toEqual([
        { customer_tier: 'gold', merchant_name: 'Web store', payer: `hmac:${hash}`, card: '4242' },
        { customer_tier: null, merchant_name: 'Web store', payer: null, card: null },
      ]);
    }, PATIENCE_MS);
  });

  test('keeps its closed month frozen, and lists the edits as restatements', async () => {
    const path = '/reports/reconciliation?month=2026-01';
    const [report, released] = [await get(path), outputs.routes[path]];

    expect(report.status).toBe('restated');
    expect(report.totals).toMatchObject(released.totals);
    expect(report.roll_forward).toMatchObject(released.roll_forward);
  });

  test('still has its one open alert, and reconciles once that difference is repaired', async () => {
    const alerts = async () =>
      (await get('/alerts')).alerts.filter(({ cause }) => cause !== 'test');
    const old = outputs.queries['alerts list'].alerts.find(({ state }) => state === 'open');
    expect((await alerts()).filter(({ state }) => state === 'open')).toMatchObject([
      { id: old.id, cause: 'books_differ', opened_at: old.opened_at },
    ]);

    await trueup('alerts accept books_differ --note known --by ann');
    const before = await newEntries();
    const run = await pipeline.reconcile('--all', '--repair', '--by', 'ann');

    expect(run).toMatchObject({ status: 'match', code: 0 });
    expect(missing(await newEntries(), before)).toEqual([
      'public.payments 5 ann 15',
      'public.payments 5 ann -14',
    ]);
    expect(
      await sums(ledger, 'SELECT customer_id, currency, current_balance FROM customer_balances'),
    ).toEqual(await sourceBalances(pipeline.source));
    expect(await dailyWindows(ledger, 'net')).toEqual(await sourceDailyRevenue(pipeline.source));
    expect(new Set((await alerts()).map(({ cause }) => cause))).toEqual(new Set(['books_differ']));
  });

  test('keeps its event ids', async () => {
    const { name: oldName } = original.json('pipeline.json');
    const history = await readTable(ledger, 'transaction_history');
    const entryOf = (event) => history.find(({ entry_id }) => entry_id === event.entry_id);
    const ids = ({ entry_id, event_id, reverses }) => ({ entry_id, event_id, reverses });
    const expectedIds = (name: string) => (event) => {
      const entry = entryOf(event);
      const reversed = entry.is_reversal === 'true' && { ...entry, is_reversal: 'false' };
      return {
        entry_id: entry.entry_id,
        event_id: releasedEventId(name, entry),
        reverses: reversed ? releasedEventId(name, reversed) : null,
      };
    };
    const old = release.json('events.json').enriched;
    const events = await eventually(async () => {
      const sofar = await published('enriched');
      const sent = [...old, ...sofar].map(({ entry_id }) => entry_id);
      expect(
        missing(
          history.map(({ entry_id }) => entry_id),
          sent,
        ),
      ).toEqual([]);
      return sofar;
    }, PATIENCE_MS);

    // The same rule gives the release's ids and today's, among them later versions of old entries.
    expect(old.map(ids)).toEqual(old.map(expectedIds(oldName)));
    expect(events.map(ids)).toEqual(events.map(expectedIds(pipeline.name)));
    // The names of attributes are the mapping's, and differ from row to row.
    const members = jsonMembers(old).filter((name) => !name.includes('.attributes.'));
    expect(missing(members, jsonMembers(events))).toEqual([]);
  });

  test('continues the same lake by command', async () => {
    await services.stop();
    await Promise.all(['archive', 'connector delete --drop-slot'].map(trueup));

    expect(lakeId(pipeline.env.TRUEUP_LAKE_URL)).toBe(lakeId(release.path('lake')));
    await expectEachEntryOnceInLake();
  });
});
