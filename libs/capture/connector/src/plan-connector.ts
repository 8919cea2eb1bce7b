import { namesOf, topicOfTable } from '@trueup/config';
import { type Fault, refuse } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { type CheckedTable, type Privileges, type Server, sourceOf } from '@trueup/source-postgres';
import { maskSecrets } from './connection-settings';
import { chooseFormat, connectorConfig } from './connector-config';
import { helperTopics } from './create-topics';
import type { ConnectorConfig } from './kafka-connect';
import { capturedTables } from './own-connector';

interface ConnectorPlan {
  server: Server;
  serverFaults: Fault[];
  tables: CheckedTable[];
  privileges: Privileges;
  wanted: ConnectorConfig;
}

/** What `apply` would do, from the source's catalog alone. Refuses tables that must not be published. */
export async function planConnector(
  context: Context,
  report: (note: string) => void,
): Promise<ConnectorPlan> {
  const { config, env } = context;
  const server = await sourceOf(context).server();
  const serverFaults = await server.checkStreaming({ ownsConnector: true });
  const { tables, columnFaults, keyFaults } = await server.checkTables(capturedTables(config));
  const unfit = [...columnFaults, ...keyFaults, ...(await server.checkPublication(tables))];
  if (unfit.length > 0) refuse([...serverFaults, ...unfit]);
  return {
    server,
    serverFaults,
    tables,
    privileges: await server.checkPrivileges(tables, await server.plan(tables)),
    wanted: connectorConfig(context, tables, chooseFormat(config, env, tables, report)),
  };
}

/** The shape of `trueup connector apply --dry-run --json`. */
export interface ConnectorDryRun {
  database: string;
  /** What has to be fixed apart from the SQL, such as by a restart of the server. */
  faults: Fault[];
  notes: string[];
  sql: string;
  slot: string;
  topics: string[];
  /** As Connect's POST /connectors takes it, with secrets masked. */
  connector: { name: string; config: ConnectorConfig };
}

/** It changes nothing, and asks neither Kafka nor Connect, which need not exist yet. */
export async function dryRunConnector(context: Context): Promise<ConnectorDryRun> {
  const { name } = context.config;
  const notes: string[] = [];
  const plan = await planConnector(context, (note) => notes.push(note));
  const { connector, slot } = namesOf(name);
  return {
    database: plan.server.database,
    faults: plan.serverFaults,
    notes,
    sql: plan.privileges.script,
    slot,
    topics: [
      ...plan.tables.map(({ mapping }) => topicOfTable(name, mapping.table)),
      ...helperTopics(name),
    ],
    connector: { name: connector, config: maskSecrets(plan.wanted) },
  };
}
