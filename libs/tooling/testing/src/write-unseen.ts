import { namesOf } from '@trueup/config';
import { inTransaction } from '@trueup/postgres';
import type { TestPipeline } from './test-pipeline';

/** Writes what Debezium really misses: the table is out of the publication for this one transaction. */
export function writeUnseen(
  { source, name }: TestPipeline,
  table: string,
  sql: string,
): Promise<void> {
  const alter = `ALTER PUBLICATION ${namesOf(name).publication}`;
  return inTransaction(source, async (tx) => {
    await tx.query(`${alter} DROP TABLE ${table}; ${sql}; ${alter} ADD TABLE ${table}`);
  });
}
