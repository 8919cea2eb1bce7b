import { readFileSync } from 'node:fs';
import { type Config, type Environment, namesOf } from '@trueup/config';
import type { ConnectorConfig } from '@trueup/connect';
import type { TableName } from '@trueup/mapping';
import { packageFile, UserError } from '@trueup/runtime';
import { heartbeatSql } from '@trueup/source';
import type { CheckedTable } from './check-table';

/** Marks a connector as ours, so that `apply` never overwrites someone else's of the same name. */
export const OWNER_SETTING = 'trueup.pipeline';

// Debezium takes names as regular expressions, in lists parted by commas and semicolons.
const literally = (name: string) =>
  name.replace(
    /[^\w\u0080-\uffff]/g,
    (char) => `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );

export const tablePattern = ({ schema, table }: TableName): string =>
  `${literally(schema)}\\.${literally(table)}`;

export type Format = 'json' | 'confluent' | 'apicurio';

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
  config: Config,
  env: Environment,
  tables: CheckedTable[],
  format: Format,
): ConnectorConfig {
  const { slot, publication, heartbeatTable, signalTable } = namesOf(config.name);
  const captured = tables.map(({ mapping }) => mapping);
  const rekeyed = tables.filter(({ needsRekeying }) => needsRekeying).map(({ mapping }) => mapping);
  const keyColumns = rekeyed.map(
    ({ table, meaning }) => `${tablePattern(table)}:${meaning.key.map(literally).join(',')}`,
  );
  return {
    ...(JSON.parse(
      readFileSync(packageFile('debezium', 'connector.json'), 'utf8'),
    ) as ConnectorConfig),
    ...databaseSettings(env.required('TRUEUP_SOURCE_URL')),
    ...converterSettings(format, env.optional('TRUEUP_SCHEMA_REGISTRY_URL') ?? ''),
    [OWNER_SETTING]: config.name,
    'topic.prefix': config.name,
    'slot.name': slot,
    'publication.name': publication,
    'table.include.list': [...captured.map(({ table }) => table), heartbeatTable]
      .map(tablePattern)
      .join(','),
    'heartbeat.action.query': heartbeatSql(heartbeatTable),
    'signal.data.collection': `${signalTable.schema}.${signalTable.table}`,
    ...(keyColumns.length > 0 ? { 'message.key.columns': keyColumns.join(';') } : {}),
    ...config.connector.settings,
  };
}

function databaseSettings(sourceUrl: string): ConnectorConfig {
  const { hostname, port, username, password, pathname, searchParams } = new URL(sourceUrl);
  const sslmode = searchParams.get('sslmode');
  return {
    'database.hostname': hostname,
    'database.port': port || '5432',
    'database.user': searchParams.get('user') ?? decodeURIComponent(username),
    'database.password': searchParams.get('password') ?? decodeURIComponent(password),
    'database.dbname': decodeURIComponent(pathname.slice(1) || username),
    ...(sslmode ? { 'database.sslmode': sslmode } : {}),
  };
}

function converterSettings(format: Format, registryUrl: string): ConnectorConfig {
  const converter: ConnectorConfig = {
    json: {
      '': 'org.apache.kafka.connect.json.JsonConverter',
      '.schemas.enable': 'false',
      '.replace.null.with.default': 'false',
    },
    confluent: {
      '': 'io.confluent.connect.avro.AvroConverter',
      '.schema.registry.url': registryUrl,
      '.ignore.default.for.nullables': 'true',
    },
    apicurio: {
      '': 'io.apicurio.registry.utils.converter.AvroConverter',
      '.apicurio.registry.url': registryUrl.replace(/\/apis\/ccompat.*/, '/apis/registry/v2'),
      '.apicurio.registry.auto-register': 'true',
      '.apicurio.registry.fault-tolerant-refresh': 'true',
      '.apicurio.registry.headers.enabled': 'false',
      '.apicurio.registry.as-confluent': 'true',
      '.apicurio.registry.use-id': 'contentId',
      '.apicurio.registry.dereference-schema': 'true',
    },
  }[format];
  const settings = ['key', 'value'].flatMap((side) =>
    Object.entries(converter).map(([name, value]): [string, string] => [
      `${side}.converter${name}`,
      value,
    ]),
  );
  return {
    ...Object.fromEntries(settings),
    ...(format === 'json'
      ? {}
      : { 'schema.name.adjustment.mode': 'avro', 'field.name.adjustment.mode': 'avro' }),
  };
}
