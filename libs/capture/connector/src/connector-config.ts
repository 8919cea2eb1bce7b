import { type Config, type Environment, namesOf } from '@trueup/config';
import { UserError } from '@trueup/errors';
import type { Context } from '@trueup/host';
import { type CheckedTable, sourceOf } from '@trueup/source-postgres';
import { literally, tablePattern } from './capture-lists';
import { converterSettings, type Format } from './connection-settings';
import type { ConnectorConfig } from './kafka-connect';

/** Marks a connector as ours, so that `apply` never overwrites someone else's of the same name. */
export const OWNER_SETTING = 'trueup.pipeline';

/** Avro where there is a registry, unless its converter would turn a mapped NULL into a value. */
export function chooseFormat(
  config: Config,
  env: Environment,
  tables: CheckedTable[],
  report: (step: string) => void,
): Format {
  const registry = env.optional('TRUEUP_SCHEMA_REGISTRY_URL');
  if (!registry) return 'json';
  const asked = config.connector.avro_converter;
  const format = asked ?? (registry.includes('/apis/ccompat') ? 'apicurio' : 'confluent');
  const [column] = tables.flatMap(({ mapping, defaulted }) =>
    defaulted.map((name) => `${mapping.name}.${name}`),
  );
  if (format !== 'apicurio' || column === undefined) return format;

  const problem = `${column} is nullable and has a default, and Apicurio's converter would send its NULLs as that default.`;
  const remedy = "For Avro, make it NOT NULL, drop its default, or use Confluent's converter.";
  if (asked) throw new UserError(problem, remedy);
  report(`${problem} So the connector writes JSON. ${remedy}`);
  return 'json';
}

export function connectorConfig(
  context: Context,
  tables: CheckedTable[],
  format: Format,
): ConnectorConfig {
  const { config, env } = context;
  const { heartbeatTable, signalTable } = namesOf(config.name);
  const { passwords, settings } = config.connector;
  const captured = tables.map(({ mapping }) => mapping);
  const rekeyed = tables.filter(({ needsRekeying }) => needsRekeying).map(({ mapping }) => mapping);
  const keyColumns = rekeyed.map(
    ({ table, meaning }) => `${tablePattern(table)}:${meaning.key.map(literally).join(',')}`,
  );
  return {
    ...sourceOf(context).stream.connectorSettings(),
    ...converterSettings(format, env.optional('TRUEUP_SCHEMA_REGISTRY_URL'), passwords.registry),
    [OWNER_SETTING]: config.name,
    'topic.prefix': config.name,
    'table.include.list': [...captured.map(({ table }) => table), heartbeatTable]
      .map(tablePattern)
      .join(','),
    // Debezium refuses to be given both lists.
    ...('column.exclude.list' in settings
      ? {}
      : { 'column.include.list': columnList(config.name, tables) }),
    'signal.data.collection': `${signalTable.schema}.${signalTable.table}`,
    ...(keyColumns.length > 0 ? { 'message.key.columns': keyColumns.join(';') } : {}),
    ...settings,
  };
}

/** The list applies to the helper tables too, and a signal without its columns is ignored. */
function columnList(pipeline: string, tables: CheckedTable[]): string {
  const { heartbeatTable, signalTable } = namesOf(pipeline);
  return [
    ...tables.map(
      ({ mapping, columns }) =>
        `${tablePattern(mapping.table)}\\.(${columns.toSorted().map(literally).join('|')})`,
    ),
    ...[heartbeatTable, signalTable].map((table) => `${tablePattern(table)}\\..*`),
  ].join(',');
}
