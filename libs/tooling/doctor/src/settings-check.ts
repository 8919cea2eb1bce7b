import { topicsOf } from '@trueup/config';
import { capturesTable, columnsLeftOut, type ConnectorConfig } from '@trueup/connector';
import type { Fault } from '@trueup/errors';
import { mappedColumns, type TableMapping } from '@trueup/mapping';
import { readsOthers } from '@trueup/status';
import { risksOf } from './risky-settings';
import type { Setup } from './setup';
import { NotChecked, type Verdict } from './verdict';

export interface Feeder {
  name: string;
  isOurs: boolean;
  settings: ConnectorConfig;
  /** The mapped tables that a connector of the user's is taken to stream. */
  tables: TableMapping[];
}

/** The connectors that write the pipeline's topics, or will, so far as Connect can be asked. */
export async function findFeeders(setup: Setup): Promise<Feeder[]> {
  const { name, tables, connector } = setup.streamingConfig;
  const feeders: Feeder[] = [];
  if (setup.ownsConnector) {
    const running = await setup.ownConnector().catch(() => undefined);
    const settings = running
      ? { ...running.settings, ...connector.settings }
      : await setup.wanted().catch(() => undefined);
    if (settings) feeders.push({ name, isOurs: true, settings, tables: [] });
  }
  if (!readsOthers(setup.context)) return feeders;

  const theirs = tables.filter(({ topics }) => topics ?? !setup.ownsConnector);
  const connect = await setup.connect().catch(() => undefined);
  for (const [other, settings] of (await connect?.allConfigs()) ?? []) {
    if (setup.ownsConnector && other === name) continue;
    const prefix = `${settings['topic.prefix'] ?? settings['database.server.name'] ?? ''}.`;
    const fed = theirs.filter((one) =>
      topicsOf(name, one).some((topic) => topic.startsWith(prefix)),
    );
    if (fed.length > 0 && settings['connector.class']?.endsWith('PostgresConnector'))
      feeders.push({ name: other, isOurs: false, settings, tables: fed });
  }
  return feeders;
}

export async function checkSettings(setup: Setup): Promise<Verdict> {
  const feeders = await findFeeders(setup);
  if (feeders.length === 0) throw new NotChecked("the connector's settings cannot be had");
  const found: Record<'failure' | 'warning', Fault[]> = { failure: [], warning: [] };
  for (const feeder of feeders) {
    for (const { setting, value, harm, instead, level } of risksOf(feeder.settings)) {
      const problem = `${feeder.name} has ${setting}=${value}, so ${harm}.`;
      found[level].push({ problem, advice: adviceOn(setup, feeder, setting, instead) });
    }
    found.failure.push(...feeder.tables.flatMap((mapping) => omission(feeder, mapping) ?? []));
  }
  return { summary: 'none is risky', failures: found.failure, warnings: found.warning };
}

function adviceOn({ config }: Setup, feeder: Feeder, setting: string, instead: string): string {
  if (!feeder.isOurs) return `Set ${setting}=${instead} on that connector.`;
  return setting in config.connector.settings
    ? `Remove ${setting} from connector.settings, and run: trueup connector apply`
    : 'Run: trueup connector apply';
}

function omission({ name, settings }: Feeder, mapping: TableMapping): Fault | undefined {
  const lacking = columnsLeftOut(settings, mapping.table, mappedColumns(mapping.meaning));
  // A partitioned table may be listed by its partitions, each with a topic of its own.
  if (lacking.length === 0 || !capturesTable(settings, mapping.table)) return undefined;
  return {
    problem: `${name} leaves ${lacking.join(', ')} out of the events of ${mapping.name}.`,
    advice: 'Correct its column.include.list or column.exclude.list, then run: trueup resync',
  };
}
