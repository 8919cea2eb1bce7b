import { readFileSync } from 'node:fs';
import { namesOf } from '@trueup/config';
import type { SourceMapping } from '@trueup/mapping';
import { type Database, escapeIdentifier, inTransaction, queryRows } from '@trueup/postgres';
import { packageFile } from '@trueup/runtime';
import { qualified, tableExists } from '@trueup/source';

/** Creates whatever is missing of the helper tables and the publication, and says what that was. */
export function prepareSource(
  source: Database,
  pipeline: string,
  captured: SourceMapping[],
): Promise<string[]> {
  const { publication, heartbeatTable, signalTable } = namesOf(pipeline);
  return inTransaction(source, async (tx) => {
    // Two pipelines that are set up at once would both create the schema.
    await tx.query("SELECT pg_advisory_xact_lock(hashtext('trueup connector apply'))");
    const exists = async (sql: string, name: string) =>
      (await queryRows(tx, sql, [name])).length > 0;
    const done: string[] = [];

    if (!(await exists('SELECT FROM pg_namespace WHERE nspname = $1', heartbeatTable.schema))) {
      await tx.query(`CREATE SCHEMA ${escapeIdentifier(heartbeatTable.schema)}`);
    }
    if (!(await tableExists(tx, heartbeatTable)) || !(await tableExists(tx, signalTable))) {
      const sql = readFileSync(packageFile('debezium', 'helper-tables.sql'), 'utf8');
      await tx.query(
        sql
          .replaceAll(':heartbeat_table', qualified(heartbeatTable))
          .replaceAll(':signal_table', qualified(signalTable)),
      );
      done.push(
        `Created the tables ${heartbeatTable.table} and ${signalTable.table} in the source's schema ${signalTable.schema}`,
      );
    }

    const name = escapeIdentifier(publication);
    if (!(await exists('SELECT FROM pg_publication WHERE pubname = $1', publication))) {
      await tx.query(`CREATE PUBLICATION ${name} WITH (publish_via_partition_root = true)`);
      done.push(`Created the publication ${publication}`);
    }
    const published = await queryRows<{ schema: string; table: string }>(
      tx,
      'SELECT schemaname AS schema, tablename AS table FROM pg_publication_tables WHERE pubname = $1',
      [publication],
    );
    const missing = [...captured.map(({ table }) => table), heartbeatTable, signalTable]
      .map(qualified)
      .filter((table) => !published.map(qualified).includes(table));
    if (missing.length > 0) {
      await tx.query(
        `ALTER PUBLICATION ${name} ADD TABLE ${missing.map((table) => `ONLY ${table}`).join(', ')}`,
      );
      done.push(`Published ${missing.length} tables`);
    }
    return done;
  });
}
