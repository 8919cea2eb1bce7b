import { readdirSync } from 'node:fs';
import { packageFile } from '@trueup/process';
import { createDatabase } from '@trueup/testing';
import { migrate, requireCurrentSchema } from './migrate';

let database;

beforeEach(async () => (database = await createDatabase()));
afterEach(() => database.drop());

test('racing migrations run each file once', async () => {
  const { db } = database;
  await expect(requireCurrentSchema(db)).rejects.toThrow('trueup migrate');
  const applied = await Promise.all([migrate(db), migrate(db), migrate(db)]);
  expect(applied.flat()).toEqual(readdirSync(packageFile('migrations')).sort());
  await expect(requireCurrentSchema(db)).resolves.toBeUndefined();
});

test('old code refuses a newer schema', async () => {
  const { db } = database;
  await migrate(db);
  await db.query("INSERT INTO trueup_migrations (name) VALUES ('999_from_the_future.sql')");
  await expect(migrate(db)).rejects.toThrow('newer TrueUp (999_from_the_future.sql)');
  await expect(requireCurrentSchema(db)).rejects.toThrow('newer TrueUp');
});
