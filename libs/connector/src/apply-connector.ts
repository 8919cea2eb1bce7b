import { isDeepStrictEqual } from 'node:util';
import type { ConnectorConfig } from '@trueup/connect';
import type { TableMapping } from '@trueup/mapping';
import { UserError } from '@trueup/runtime';
import type { Context } from '@trueup/service';
import { qualified } from '@trueup/source';
import { checkServer } from './check-server';
import { type CheckedTable, checkTable } from './check-table';
import { chooseFormat, connectorConfig, OWNER_SETTING, tablePattern } from './connector-config';
import { createTopics } from './create-topics';
import { awaitStart, connectOf, stopConnector } from './own-connector';
import { prepareSource } from './prepare-source';
import { fenceSnapshot, requestSnapshot } from './snapshot-tables';

/** Makes the source, the topics and the connector fit the mapping. Running it again is safe. */
export async function applyConnector(
  context: Context,
  report: (step: string) => void,
): Promise<void> {
  const { config, env } = context;
  if (config.tables.length === 0) {
    return report('Every source is fed by trueup import, so there is no connector to apply');
  }
  const { source } = context;
  const captured = config.tables.filter(({ topics }) => topics === undefined);
  if (captured.length === 0) {
    return report('Every source names its own topic, so there is no connector to apply');
  }

  const connect = connectOf(context);
  const existing = await connect.config();
  if (existing && existing[OWNER_SETTING] !== config.name) {
    throw new UserError(
      `Connect already has a connector named ${connect.name}, and it is not TrueUp's.`,
      'Give this pipeline another name. To read what that connector writes, set "topic" on each source.',
    );
  }
  const server = await checkServer(source, config.name);
  const tables: CheckedTable[] = [];
  for (const mapping of captured) tables.push(await checkTable(source, mapping, server));

  const wanted = connectorConfig(config, env, tables, chooseFormat(config, env, tables, report));
  const isUnchanged = isDeepStrictEqual(existing, { ...wanted, name: connect.name });
  const problems = isUnchanged ? [] : await connect.validate(wanted);
  if (problems.length > 0) {
    throw new UserError(
      `Connect refuses the connector:\n${problems.join('\n')}`,
      'Mend that, or override the setting under connector.settings.',
    );
  }

  // The source is changed last, once all else is known to work.
  const topics = await createTopics(context, captured);
  if (topics.length > 0) report(`Created ${topics.length} topics`);
  const { steps, newlyPublished } = await prepareSource(source, config.name, tables, server);
  for (const step of steps) report(step);

  const wasStreamed = (mapping: TableMapping, by: ConnectorConfig) =>
    captures(by, mapping) && !newlyPublished.includes(qualified(mapping.table));
  const added = captured.filter(
    (one) => existing && captures(wanted, one) && !wasStreamed(one, existing),
  );
  let requestedAt: bigint | undefined;
  if (added.length > 0) {
    // The old task must not be the one to read the signal, since it would skip the new tables.
    await stopConnector(connect);
    requestedAt = await requestSnapshot(context, added);
    report(`Waiting for a snapshot of ${added.map(({ name }) => name).join(', ')}`);
  }
  if (isUnchanged) await connect.restartFailedTasks();
  else await connect.put(wanted);
  if ((await connect.status())?.connector.state === 'STOPPED') await connect.send('resume');

  await awaitStart(context, connect);
  if (requestedAt !== undefined) await fenceSnapshot(context, connect, requestedAt);
  report(
    `The connector ${connect.name} ${isUnchanged ? 'is up to date' : existing ? 'was updated' : 'was created'}`,
  );
}

const captures = (config: ConnectorConfig, { table }: TableMapping): boolean =>
  config['table.include.list']?.split(',').includes(tablePattern(table)) ?? false;
