import { namesOf, topicOfTable } from '@trueup/config';
import { type Fault, refuse } from '@trueup/errors';
import type { Context } from '@trueup/host';
import {
  type CheckedTable,
  checkTables,
  connectorGrants,
  type Grant,
  planSource,
  publicationFaults,
  readingGrants,
  readServer,
  scriptForDba,
  slotRoomFaults,
  type SourceChange,
  type SourceServer,
  walFaults,
} from '@trueup/source-postgres';
import { maskSecrets } from './connection-settings';
import { chooseFormat, connectorConfig } from './connector-config';
import { helperTopics } from './create-topics';
import type { ConnectorConfig } from './kafka-connect';
import { capturedTables } from './own-connector';

interface ConnectorPlan {
  server: SourceServer;
  serverFaults: Fault[];
  tables: CheckedTable[];
  changes: SourceChange[];
  grants: Grant[];
  wanted: ConnectorConfig;
}

/** What `apply` would do, from the source's catalog alone. Refuses tables that must not be published. */
export async function planConnector(
  { config, env, source }: Context,
  report: (note: string) => void,
): Promise<ConnectorPlan> {
  const server = await readServer(source);
  const serverFaults = [
    ...walFaults(server),
    ...(await slotRoomFaults(source, config.name, server)),
  ];
  const { tables, columnFaults, keyFaults } = await checkTables(
    source,
    capturedTables(config),
    server,
  );
  const unfit = [
    ...columnFaults,
    ...keyFaults,
    ...(await publicationFaults(source, namesOf(config.name).publication, tables, server)),
  ];
  if (unfit.length > 0) refuse([...serverFaults, ...unfit]);
  return {
    server,
    serverFaults,
    tables,
    changes: (await planSource(source, config.name, tables, server)).changes,
    grants: [
      ...(await readingGrants(source, tables, server)),
      ...(await connectorGrants(source, config.name, server)),
    ],
    wanted: connectorConfig(config, env, tables, chooseFormat(config, env, tables, report)),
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
    sql: scriptForDba(plan.changes, plan.grants),
    slot,
    topics: [
      ...plan.tables.map(({ mapping }) => topicOfTable(name, mapping.table)),
      ...helperTopics(name),
    ],
    connector: { name: connector, config: maskSecrets(plan.wanted) },
  };
}
