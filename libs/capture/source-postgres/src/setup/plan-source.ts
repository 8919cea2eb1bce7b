import { readFileSync } from 'node:fs';
import { namesOf } from '@trueup/config';
import type { TableName } from '@trueup/mapping';
import { escapeIdentifier, type Queryable, queryOne, queryRows } from '@trueup/postgres';
import { packageFile } from '@trueup/process';
import { qualified, tableExists } from '../catalog/describe-table';
import type { CheckedTable, SourceChange } from '../interface/server';
import { publicationOptions, readPublication } from './check-publication';
import type { SourceServer } from './check-server';

interface SourcePlan {
  changes: SourceChange[];
  /** Qualified names. Whatever happens in these tables is not streamed. */
  unpublished: string[];
}

interface Rights {
  mayCreate: boolean;
  /** Null if the helper tables' schema does not exist. */
  mayCreateInSchema: boolean | null;
}

const plainly = ({ schema, table }: TableName) => `${schema}.${table}`;

/** What the source lacks of the helper tables and the publication. It changes nothing. */
export async function planSource(
  source: Queryable,
  pipeline: string,
  tables: CheckedTable[],
  server: SourceServer,
): Promise<SourcePlan> {
  const { publication, heartbeatTable, signalTable } = namesOf(pipeline);
  const { schema } = heartbeatTable;
  const { mayCreate, mayCreateInSchema } = await queryOne<Rights>(
    source,
    `SELECT has_database_privilege(current_database(), 'CREATE') AS "mayCreate",
            (SELECT has_schema_privilege(oid, 'CREATE') FROM pg_namespace WHERE nspname = $1) AS "mayCreateInSchema"`,
    [schema],
  );
  const changes: SourceChange[] = [];
  if (mayCreateInSchema === null) {
    changes.push({
      what: `create the schema ${schema}`,
      sql: `CREATE SCHEMA IF NOT EXISTS ${escapeIdentifier(schema)};`,
      isAllowed: mayCreate,
    });
  }
  if (!(await tableExists(source, heartbeatTable)) || !(await tableExists(source, signalTable))) {
    changes.push({
      what: `create the tables ${plainly(heartbeatTable)} and ${plainly(signalTable)}`,
      sql: readFileSync(packageFile('debezium', 'helper-tables.sql'), 'utf8')
        .replaceAll(':heartbeat_table', qualified(heartbeatTable))
        .replaceAll(':signal_table', qualified(signalTable))
        .trim(),
      isAllowed: mayCreateInSchema ?? mayCreate,
    });
  }

  const name = escapeIdentifier(publication);
  const existing = await readPublication(source, publication);
  if (!existing) {
    changes.push({
      what: `create the publication ${publication}`,
      sql: `CREATE PUBLICATION ${name} WITH (${publicationOptions(server)});`,
      isAllowed: mayCreate,
    });
  }
  const published = existing?.tables.map(qualified) ?? [];
  const missing = [
    ...tables.map(({ mapping }) => mapping.table),
    heartbeatTable,
    signalTable,
  ].filter((table) => !existing?.hasAllTables && !published.includes(qualified(table)));
  if (missing.length > 0) {
    changes.push({
      what: `publish ${missing.map(plainly).join(', ')}`,
      sql: `ALTER PUBLICATION ${name} ADD TABLE\n${missing.map((table) => `  ONLY ${qualified(table)}`).join(',\n')};`,
      isAllowed: (existing?.isOwned ?? true) && (await ownsAll(source, missing)),
    });
  }
  return { changes, unpublished: missing.map(qualified) };
}

/** A table that is yet to be made will be its maker's. */
async function ownsAll(source: Queryable, tables: TableName[]): Promise<boolean> {
  const others = await queryRows(
    source,
    `SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     WHERE (n.nspname, c.relname) IN (SELECT * FROM unnest($1::text[], $2::text[]))
       AND NOT pg_has_role(c.relowner, 'USAGE')`,
    [tables.map(({ schema }) => schema), tables.map(({ table }) => table)],
  );
  return others.length === 0;
}
