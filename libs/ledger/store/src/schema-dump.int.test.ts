import { readFileSync, writeFileSync } from 'node:fs';
import { packageFile } from '@trueup/process';
import { createDatabase } from '@trueup/testing';
import { dumpSchema } from './dump-schema.fixture';
import { migrate } from './migrate';

test('docs/integration/schema.sql is current; if not, run: npm run schema:dump', async () => {
  const { db, drop } = await createDatabase();
  const dump = await migrate(db)
    .then(() => dumpSchema(db))
    .finally(drop);
  const path = packageFile('docs', 'integration', 'schema.sql');
  if (process.env.WRITE_SCHEMA_DUMP) writeFileSync(path, dump);
  expect(dump).toContain('CREATE TABLE customer_balances (');
  expect(readFileSync(path, 'utf8')).toBe(dump);
});
