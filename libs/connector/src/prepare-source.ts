import { readFileSync } from 'node:fs';
import { namesOf } from '@trueup/config';
import {
  type Database,
  escapeIdentifier,
  inTransaction,
  type Queryable,
  queryOne,
  queryRows,
} from '@trueup/postgres';
import { packageFile, UserError } from '@trueup/runtime';
import { qualified, tableExists } from '@trueup/source';
import type { SourceServer } from './check-server';
import type { CheckedTable } from './check-table';

interface Prepared {
  steps: string[];
  /** Qualified names. Whatever happened in these tables until now was not streamed. */
  newlyPublished: string[];
}

/** Creates whatever is missing of the helper tables and the publication, and says what that was. */
export function prepareSource(
  source: Database,
  pipeline: string,
  tables: CheckedTable[],
  { publishesGenerated }: SourceServer,
): Promise<Prepared> {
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
      await tx.query(`CREATE PUBLICATION ${name} WITH (${optionsOf(publishesGenerated)})`);
      done.push(`Created the publication ${publication}`);
    }
    await checkPublication(tx, publication, tables, publishesGenerated);
    const published = await queryRows<{ schema: string; table: string }>(
      tx,
      'SELECT schemaname AS schema, tablename AS table FROM pg_publication_tables WHERE pubname = $1',
      [publication],
    );
    const missing = [...tables.map(({ mapping }) => mapping.table), heartbeatTable, signalTable]
      .map(qualified)
      .filter((table) => !published.map(qualified).includes(table));
    if (missing.length > 0) {
      await tx.query(
        `ALTER PUBLICATION ${name} ADD TABLE ${missing.map((table) => `ONLY ${table}`).join(', ')}`,
      );
      done.push(`Published ${missing.length} tables`);
    }
    return { steps: done, newlyPublished: missing };
  });
}

const optionsOf = (publishesGenerated: boolean): string =>
  [
    "publish = 'insert, update, delete, truncate'",
    'publish_via_partition_root = true',
    ...(publishesGenerated ? ['publish_generated_columns = stored'] : []),
  ].join(', ');

/** One that was made beforehand may have other readers, so it is not ours to alter. */
async function checkPublication(
  tx: Queryable,
  publication: string,
  tables: CheckedTable[],
  publishesGenerated: boolean,
): Promise<void> {
  const { isEnough } = await queryOne<{ isEnough: boolean }>(
    tx,
    `SELECT pubinsert AND pubupdate AND pubdelete AND pubtruncate AND (pubviaroot OR NOT $2)
            AND (to_jsonb(p) ->> 'pubgencols' IS DISTINCT FROM 'n' OR NOT $3) AS "isEnough"
     FROM pg_publication p WHERE pubname = $1`,
    [
      publication,
      tables.some(({ isPartitioned }) => isPartitioned),
      tables.some(({ hasGenerated }) => hasGenerated),
    ],
  );
  if (isEnough) return;
  throw new UserError(
    `The source's publication ${publication} leaves out changes that the ledger needs.`,
    `Give this pipeline another name, or run: ALTER PUBLICATION ${escapeIdentifier(publication)} SET (${optionsOf(publishesGenerated)});`,
  );
}
