import { readFile } from 'node:fs/promises';
import { type Database, inTransaction } from '@trueup/postgres';
import { packageFile } from '@trueup/process';

/** Creates whatever is missing of the reference schema. */
export async function createBillingSchema(source: Database): Promise<void> {
  const script = await readFile(packageFile('debezium', 'billing-schema.sql'), 'utf8');
  await inTransaction(source, async (tx) => {
    // IF NOT EXISTS still fails when two sessions race.
    await tx.query(`SELECT pg_advisory_xact_lock(hashtext('trueup billing schema'))`);
    await tx.query(script);
  });
}
