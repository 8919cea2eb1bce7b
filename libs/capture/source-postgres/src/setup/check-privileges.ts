import { namesOf } from '@trueup/config';
import type { Fault } from '@trueup/errors';
import type { TableName } from '@trueup/mapping';
import { escapeIdentifier, type Queryable, queryRows } from '@trueup/postgres';
import { qualified } from '../catalog/describe-table';
import type { CheckedTable, Privileges, SourceChange } from '../interface/server';
import type { SourceServer } from './check-server';

interface Grant {
  /** Reads on from "may not". */
  what: string;
  sql: string;
  /** It is on something yet to be made, and so is needed only if another role makes that. */
  isForLater: boolean;
}

interface Need extends TableName {
  privileges: string[];
  /** The privileges will do on these columns alone. */
  columns: string[];
}

interface Access {
  /** Null where there is no such schema or table. */
  hasUsage: boolean | null;
  hasPrivileges: boolean | null;
  isFiltered: boolean | null;
}

const DBA_ADVICE = 'Have a superuser, or whoever owns the tables, run:';

export async function checkPrivileges(
  source: Queryable,
  pipeline: string,
  tables: CheckedTable[],
  server: SourceServer,
  changes: SourceChange[] | undefined,
): Promise<Privileges> {
  const grants = await readingGrants(source, tables, server);
  if (changes) grants.push(...(await connectorGrants(source, pipeline, server)));
  return {
    faults: privilegeFaults(changes ?? [], grants, server),
    script: scriptForDba(changes ?? [], grants),
  };
}

/** What the role lacks for reading the tables, whether through our connector or another. */
function readingGrants(
  source: Queryable,
  tables: CheckedTable[],
  server: SourceServer,
): Promise<Grant[]> {
  const needs = tables.map(({ mapping, columns }) => ({
    ...mapping.table,
    privileges: ['SELECT'],
    columns,
  }));
  return grantsFor(source, needs, server);
}

/** What it lacks for running our connector, beside the reading. */
async function connectorGrants(
  source: Queryable,
  pipeline: string,
  server: SourceServer,
): Promise<Grant[]> {
  if (server.isSuperuser) return [];
  const { heartbeatTable, signalTable } = namesOf(pipeline);
  const role = escapeIdentifier(server.role);
  const replication = {
    what: 'read the WAL',
    sql: server.isRds ? `GRANT rds_replication TO ${role};` : `ALTER ROLE ${role} REPLICATION;`,
    isForLater: false,
  };
  const needs = [
    { ...heartbeatTable, privileges: ['SELECT', 'UPDATE'], columns: ['beat_at'] },
    { ...signalTable, privileges: ['SELECT', 'INSERT'], columns: ['id', 'type', 'data'] },
  ];
  return [
    ...(server.mayReplicate ? [] : [replication]),
    ...(await grantsFor(source, needs, server)),
  ];
}

async function grantsFor(source: Queryable, needs: Need[], server: SourceServer): Promise<Grant[]> {
  const rows = await queryRows<Access & { need: Need }>(
    source,
    `SELECT need, has_schema_privilege(n.oid, 'USAGE') AS "hasUsage", row_security_active(c.oid) AS "isFiltered",
            (SELECT bool_and(has_column_privilege(c.oid, attnum, privilege))
             FROM pg_attribute, jsonb_array_elements_text(need -> 'privileges') privilege
             WHERE attrelid = c.oid AND need -> 'columns' ? attname) AS "hasPrivileges"
     FROM jsonb_array_elements($1) WITH ORDINALITY needs (need, place)
     LEFT JOIN pg_namespace n ON nspname = need ->> 'schema'
     LEFT JOIN pg_class c ON relnamespace = n.oid AND relname = need ->> 'table'
     ORDER BY place`,
    [JSON.stringify(needs)],
  );
  const role = escapeIdentifier(server.role);
  const grants = new Map<string, Grant>();
  const require = (isHeld: boolean | null, what: string, sql: string) => {
    if (!isHeld) grants.set(sql, { what, sql, isForLater: isHeld === null });
  };
  for (const { need, hasUsage, hasPrivileges, isFiltered } of rows) {
    const { schema, table, privileges } = need;
    const usage = `GRANT USAGE ON SCHEMA ${escapeIdentifier(schema)} TO ${role};`;
    require(hasUsage, `use the schema ${schema}`, usage);
    const verb = privileges.length > 1 ? 'read and write' : 'read';
    const access = `GRANT ${privileges.join(', ')} ON ${qualified(need)} TO ${role};`;
    require(hasPrivileges, `${verb} ${schema}.${table}`, access);
    const everyRow = `see past the row security of ${schema}.${table}`;
    require(!isFiltered, everyRow, `ALTER ROLE ${role} BYPASSRLS;`);
  }
  return [...grants.values()];
}

/** All that a DBA has to run, as one transaction. Empty if there is nothing. */
function scriptForDba(changes: SourceChange[], grants: Grant[]): string {
  const parts = [...changes.map(({ sql }) => sql), grants.map(({ sql }) => sql).join('\n')];
  const body = parts.filter(Boolean).join('\n\n');
  return body && `BEGIN;\n\n${body}\n\nCOMMIT;`;
}

function privilegeFaults(
  changes: SourceChange[],
  grants: Grant[],
  { role }: SourceServer,
): Fault[] {
  const forbidden = changes.filter(({ isAllowed }) => !isAllowed);
  const lacking = grants.filter(({ isForLater }) => !isForLater);
  if (forbidden.length + lacking.length === 0) return [];
  return [
    {
      problem: `The role ${role} may not ${[...lacking, ...forbidden].map(({ what }) => what).join('; nor ')}.`,
      advice: DBA_ADVICE,
      sql:
        forbidden.length > 0
          ? scriptForDba(changes, grants)
          : lacking.map(({ sql }) => sql).join('\n'),
    },
  ];
}
