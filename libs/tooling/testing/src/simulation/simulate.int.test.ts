import { Environment, parseConfig } from '@trueup/config';
import { createLogger } from '@trueup/process';
import { loadSources, lockRows, migrate, saveSource } from '@trueup/store';
import { writeBatch } from '@trueup/write-path';
import fc from 'fast-check';
import { createDatabase } from '../create-database';
import { anyScenario, KEYS, simulationParameters } from './scenario';
import { simulate } from './simulate';
import { SIMULATED_MAPPING } from './simulated-ledger';

class Crash extends Error {}

let database;
let runs = 0;

beforeAll(async () => {
  database = await createDatabase();
  await migrate(database.db);
});
afterAll(() => database.drop());

/** History cannot be emptied, so each run has a table of its own. */
async function postgresLedger(db) {
  const name = `public.rows_${++runs}`;
  const settings = { name: 'simulation', sources: { [name]: SIMULATED_MAPPING } };
  const config = parseConfig(JSON.stringify(settings), 'simulation');
  const [source] = config.sources;
  const log = createLogger('stderr', 'silent');
  const context = { ledger: db, config, env: new Environment({}), log };
  await saveSource(db, source, 'current');
  await db.query('DELETE FROM customer_balances');
  const sourceId = (await loadSources(db)).get(name).id;
  const select = async (sql, ...values) => (await db.query(sql, values)).rows;
  return {
    source,
    async write(inputs, crashes) {
      const check = async () => {
        if (crashes) throw new Crash();
      };
      await writeBatch(context, inputs, { check }).catch((error) => {
        if (!(error instanceof Crash)) throw error;
      });
    },
    async read() {
      const stored = await lockRows(
        db,
        KEYS.map((key) => ({ sourceId, key })),
      );
      return {
        rows: new Map(stored.map(({ key, row }) => [key, row])),
        balances: await select(
          'SELECT customer_id AS "customerId", current_balance AS amount FROM customer_balances',
        ),
        history: await select(
          `SELECT source_key AS key, revision, is_reversal AS "isReversal", customer_id AS "customerId",
                  amount, to_char(occurred_at, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') AS "occurredAt"
           FROM transaction_history WHERE source_table = $1 ORDER BY entry_id`,
          name,
        ),
      };
    },
  };
}

test('the write path on Postgres ends equal to the model, with one open letter for each held row', async () => {
  const { db } = database;
  await fc.assert(
    fc.asyncProperty(anyScenario, async (scenario) => simulate(scenario, await postgresLedger(db))),
    simulationParameters(40),
  );
  const held = await db.query(
    `SELECT source_table, source_key FROM source_rows JOIN sources ON id = source_id
     WHERE held_for IS NOT NULL ORDER BY source_table, source_key`,
  );
  const open = await db.query(
    `SELECT source_table, source_key FROM dead_letters
     WHERE resolved_at IS NULL ORDER BY source_table, source_key`,
  );
  expect(open.rows).toEqual(held.rows);
});
