import { isDeepStrictEqual } from 'node:util';
import { refuse } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { mappedColumns, type TableMapping } from '@trueup/mapping';
import type { StreamPosition } from '@trueup/source-postgres';
import { capturesTable, columnsLeftOut } from './capture-lists';
import { OWNER_SETTING } from './connector-config';
import { createTopics } from './create-topics';
import type { ConnectorConfig } from './kafka-connect';
import {
  awaitStart,
  capturedTables,
  connectOf,
  ownConfig,
  ownSlot,
  stopConnector,
} from './own-connector';
import { planConnector } from './plan-connector';
import { fenceSnapshot, requestSnapshot } from './snapshot-tables';
import { validationFaults } from './validation-faults';

/** Makes the source, the topics and the connector fit the mapping. Running it again is safe. */
export async function applyConnector(
  context: Context,
  report: (step: string) => void,
): Promise<void> {
  const { config } = context;
  if (config.tables.length === 0) {
    return report('Every source is fed by trueup import, so there is no connector to apply');
  }
  const captured = capturedTables(config);
  if (captured.length === 0) {
    return report('Every source names its own topic, so there is no connector to apply');
  }

  const connect = connectOf(context);
  const existing = await ownConfig(context);
  const { server, serverFaults, tables, privileges, wanted } = await planConnector(context, report);
  refuse([...serverFaults, ...privileges.faults]);
  const isUnchanged = isDeepStrictEqual(existing, { ...wanted, name: connect.name });
  if (!isUnchanged) refuse(await validationFaults(connect, wanted));

  // The source is changed last, once all else is known to work.
  const topics = await createTopics(context, captured);
  if (topics.length > 0) report(`Created ${topics.length} topics`);
  const unpublished = await server.prepare(tables, report);
  const hasSlot = (await ownSlot(context)) !== undefined;
  if (!hasSlot) {
    report(
      `In the source, the connector is about to create the replication slot ${wanted['slot.name'] ?? ''}, which keeps WAL until it is read. To remove it, run: trueup connector delete --drop-slot`,
    );
  }

  // A connector that is new on a slot that was kept goes on from its old offset, with no snapshot.
  const former = existing ?? (hasSlot ? wanted : undefined);
  const missed = captured.filter(
    (mapping) =>
      former &&
      streamsWhole(wanted, mapping) &&
      (!streamsWhole(former, mapping) || unpublished.includes(mapping)),
  );
  let requestedAt: StreamPosition | undefined;
  if (missed.length > 0) {
    // The old task must not be the one to read the signal, since it would leave out what is new.
    if (existing) await stopConnector(connect);
    requestedAt = await requestSnapshot(context, missed);
    report(`Waiting for a snapshot of ${missed.map(({ name }) => name).join(', ')}`);
  }
  // Asked first, since for a moment after an update a stopped connector shows another state.
  const isStopped = (await connect.status())?.connector.state === 'STOPPED';
  if (isUnchanged) await connect.restartFailedTasks();
  else await connect.put(wanted);
  if (isStopped) await connect.send('resume');

  const status = await awaitStart(context, connect);
  if (requestedAt !== undefined) await fenceSnapshot(context, connect, requestedAt);
  report(
    `The connector ${connect.name} ${isUnchanged ? 'is up to date' : existing ? 'was updated' : 'was created'}`,
  );
  if (status?.connector.state === 'PAUSED') report('It is paused. Run: trueup connector resume');
}

/** Applies the mapping if our connector exists, and keeps out of Kafka what the mapping now reads. */
export async function widenConnector(
  context: Context,
  report: (step: string) => void,
): Promise<void> {
  const { config, env } = context;
  if (!context.hasSource || !env.optional('TRUEUP_CONNECT_URL')) return;
  const existing = await connectOf(context).config();
  if (existing?.[OWNER_SETTING] !== config.name) return;
  if (capturedTables(config).every((mapping) => streamsWhole(existing, mapping))) return;
  await applyConnector(context, report);
}

export const streamsWhole = (by: ConnectorConfig, { table, meaning }: TableMapping): boolean =>
  capturesTable(by, table) && columnsLeftOut(by, table, mappedColumns(meaning)).length === 0;
