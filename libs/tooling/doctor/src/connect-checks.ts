import {
  capturedTables,
  type ConnectorConfig,
  hasFailed,
  isHeld,
  streamsWhole,
  troubleWith,
  validationFaults,
} from '@trueup/connector';
import { describeError, type Fault, UserError } from '@trueup/errors';
import { given, type Setup } from './setup';
import { checkPrivileges, checkWalLevel } from './source-checks';
import { NotChecked, type Verdict } from './verdict';

const DEBEZIUM = 'io.debezium.connector.postgresql.PostgresConnector';
const APPLY = 'Run: trueup connector apply';

export async function checkConnect(setup: Setup): Promise<Verdict> {
  if (!setup.ownsConnector && !setup.context.env.optional('TRUEUP_CONNECT_URL'))
    throw new NotChecked('the connector is your own, and TRUEUP_CONNECT_URL is not set');
  const version = await setup.reachConnect().catch((error: unknown) => {
    if (error instanceof UserError) throw error;
    const problem = describeError(error).replace(/\. Start it, .*/, '');
    throw new UserError(`${problem}.`, 'Start it, or correct TRUEUP_CONNECT_URL.');
  });
  return { summary: `Kafka Connect ${version}` };
}

export async function checkPlugin(setup: Setup): Promise<Verdict> {
  if (!setup.ownsConnector) throw new NotChecked('the connector is your own');
  const plugins = await (await setup.connect()).plugins();
  const wanted = await setup.wanted().catch(() => setup.config.connector.settings);
  const find = (name: string) =>
    plugins.find((one) => one.class === name || one.class.endsWith(`.${name}`));

  const connectorClass = wanted['connector.class'] ?? DEBEZIUM;
  const connector = find(connectorClass);
  const failures: Fault[] = [];
  if (!connector) {
    failures.push({
      problem: `Connect lacks the plugin ${connectorClass}.`,
      advice:
        "Unpack debezium-connector-postgres into a folder of every worker's plugin.path, and restart the workers.",
    });
  }
  const listsConverters = plugins.some(({ type }) => type === 'converter');
  for (const converter of new Set([wanted['key.converter'], wanted['value.converter']])) {
    if (!converter || !listsConverters || find(converter)) continue;
    failures.push({
      problem: `Connect lacks the converter ${converter}.`,
      advice:
        "Add it to every worker's plugin.path, or choose the other with connector.avro_converter, or unset TRUEUP_SCHEMA_REGISTRY_URL to use JSON.",
    });
  }
  return { summary: `Debezium ${connector?.version ?? ''} for Postgres`, failures };
}

export async function checkConnector(setup: Setup): Promise<Verdict> {
  if (!setup.ownsConnector) throw new NotChecked('the connector is your own');
  const connector = await setup.ownConnector();
  if (!connector && (await setup.hasStreamed())) {
    const problem = 'The connector that fed the ledger no longer exists.';
    const advice = (await setup.isApplied()) ? APPLY : `${APPLY} && trueup resync`;
    throw new UserError(problem, advice);
  }
  if (!connector) return checkBeforeApply(setup);

  const { settings, status } = connector;
  const failures: Fault[] = [];
  const trouble = troubleWith(status);
  if (trouble) {
    const advice = isHeld(status)
      ? 'Run: trueup connector resume'
      : hasFailed(status)
        ? 'Fix the cause, and run: trueup connector restart'
        : 'Connect may be rebalancing. If this lasts, run: trueup connector restart';
    failures.push({ problem: trouble, advice });
  }
  const unread = capturedTables(setup.config).filter((one) => !streamsWhole(settings, one));
  if (unread.length > 0) {
    const names = unread.map(({ name }) => name).join(', ');
    const problem = `The connector does not stream all that is mapped of ${names}.`;
    failures.push({ problem, advice: APPLY });
  }
  const wanted = await setup.wanted().catch(() => undefined);
  const drifted = wanted && unread.length === 0 ? differences(wanted, settings) : [];
  const problem = `The connector differs from the configuration in ${drifted.join(', ')}.`;
  return {
    summary: `${settings.name ?? ''} is running`,
    failures,
    warnings: drifted.length > 0 ? [{ problem, advice: APPLY }] : [],
  };
}

/** Connect's validation would only repeat what these checks say better. */
async function checkBeforeApply(setup: Setup): Promise<Verdict> {
  const wanted = await setup.wanted();
  for (const check of [checkWalLevel, checkPrivileges, checkPlugin]) {
    const { failures = [] } = await given(check(setup), 'it needs the checks above');
    if (failures.length > 0) throw new NotChecked('it needs the checks above to pass');
  }
  return {
    summary: 'not yet made; Connect accepts its settings, and reaches the source with them',
    failures: await validationFaults(await setup.connect(), wanted),
  };
}

/** Names only, since a value may be a secret. */
const differences = (wanted: ConnectorConfig, actual: ConnectorConfig): string[] =>
  Object.keys({ ...wanted, ...actual }).filter(
    (name) => name !== 'name' && wanted[name] !== actual[name],
  );
