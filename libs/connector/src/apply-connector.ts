import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { namesOf } from '@trueup/config';
import type { SourceMapping } from '@trueup/mapping';
import { UserError } from '@trueup/runtime';
import type { Context } from '@trueup/service';
import { qualified } from '@trueup/source';
import { checkServer, checkTable } from './check-source';
import { connectorConfig, formatOf, OWNER_SETTING, tablePattern } from './connector-config';
import { createTopics } from './create-topics';
import { awaitStart, connectOf, stopConnector } from './own-connector';
import { prepareSource } from './prepare-source';

/** Makes the source, the topics and the connector fit the mapping. Running it again is safe. */
export async function applyConnector(
  context: Context,
  report: (step: string) => void,
): Promise<void> {
  const { config, env, source } = context;
  const captured = config.sources.filter(({ topics }) => topics === undefined);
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
  await checkServer(source, namesOf(config.name).slot);
  const rekeyed: SourceMapping[] = [];
  for (const mapping of captured) {
    if ((await checkTable(source, mapping, formatOf(config, env))).needsRekeying)
      rekeyed.push(mapping);
  }

  const wanted = connectorConfig(config, env, captured, rekeyed);
  const isUnchanged = isDeepStrictEqual(existing, { ...wanted, name: connect.name });
  const problems = isUnchanged ? [] : await connect.validate(wanted);
  if (problems.length > 0) {
    throw new UserError(
      `Connect refuses the connector:\n${problems.join('\n')}`,
      'Mend that, or override the setting under connector.settings.',
    );
  }

  for (const step of await prepareSource(source, config.name, captured)) report(step);
  const topics = await createTopics(context, captured);
  if (topics.length > 0) report(`Created ${topics.length} topics`);

  const included = existing?.['table.include.list']?.split(',');
  const added = captured.filter(({ table }) => included && !included.includes(tablePattern(table)));
  if (added.length > 0) {
    // The old task must not be the one to read the signal, since it would skip the new tables.
    await stopConnector(connect);
    await requestSnapshot(context, added);
    report(`Asked for a snapshot of ${added.map(({ name }) => name).join(', ')}`);
  }
  if (isUnchanged) await connect.restartFailedTasks();
  else await connect.put(wanted);
  if ((await connect.status())?.connector.state === 'STOPPED') await connect.send('resume');

  await awaitStart(context, connect);
  report(
    `The connector ${connect.name} ${isUnchanged ? 'is up to date' : existing ? 'was updated' : 'was created'}`,
  );
}

/** A blocking snapshot holds the stream up, so the fence waits for it too. */
async function requestSnapshot(
  { source, config }: Context,
  mappings: SourceMapping[],
): Promise<void> {
  const request = {
    type: 'blocking',
    'data-collections': mappings.map(({ table }) => tablePattern(table)),
  };
  await source.query(
    `INSERT INTO ${qualified(namesOf(config.name).signalTable)} VALUES ($1, 'execute-snapshot', $2)`,
    [randomUUID(), JSON.stringify(request)],
  );
}
