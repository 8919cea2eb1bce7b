import { namesOf, topicOfTable } from '@trueup/config';
import type { ConnectorConfig } from '@trueup/connect';
import type { Context } from '@trueup/service';
import { connectorGrants, type Grant, readingGrants, scriptForDba } from './check-privileges';
import { publicationFaults } from './check-publication';
import { readServer, slotRoomFaults, type SourceServer, walFaults } from './check-server';
import { type CheckedTable, checkTables } from './check-table';
import { maskSecrets } from './connection-settings';
import { chooseFormat, connectorConfig } from './connector-config';
import { helperTopics } from './create-topics';
import { type Fault, refuse } from './fault';
import { capturedTables } from './own-connector';
import { planSource, type SourceChange } from './plan-source';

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
export interface Rehearsal {
  database: string;
  /** What has to be mended apart from the SQL, such as by a restart of the server. */
  faults: Fault[];
  notes: string[];
  sql: string;
  slot: string;
  topics: string[];
  /** As Connect's POST /connectors takes it, with secrets masked. */
  connector: { name: string; config: ConnectorConfig };
}

/** It changes nothing, and asks neither Kafka nor Connect, which need not exist yet. */
export async function rehearseConnector(context: Context): Promise<Rehearsal> {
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
