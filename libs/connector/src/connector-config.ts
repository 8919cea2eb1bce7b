import { readFileSync } from 'node:fs';
import { type Config, type Environment, namesOf } from '@trueup/config';
import type { ConnectorConfig } from '@trueup/connect';
import type { SourceMapping, TableName } from '@trueup/mapping';
import { packageFile } from '@trueup/runtime';
import { heartbeatSql } from '@trueup/source';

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

export function formatOf(config: Config, env: Environment): Format {
  const registry = env.optional('TRUEUP_SCHEMA_REGISTRY_URL');
  if (!registry) return 'json';
  return (
    config.connector.avro_converter ??
    (registry.includes('/apis/ccompat') ? 'apicurio' : 'confluent')
  );
}

/** `rekeyed` are the tables whose primary key would not keep a mapped row in one partition. */
export function connectorConfig(
  config: Config,
  env: Environment,
  captured: SourceMapping[],
  rekeyed: SourceMapping[],
): ConnectorConfig {
  const { slot, publication, heartbeatTable, signalTable } = namesOf(config.name);
  const keyColumns = rekeyed.map(
    ({ table, meaning }) => `${tablePattern(table)}:${meaning.key.map(literally).join(',')}`,
  );
  return {
    ...(JSON.parse(
      readFileSync(packageFile('debezium', 'connector.json'), 'utf8'),
    ) as ConnectorConfig),
    ...databaseSettings(env.required('TRUEUP_SOURCE_URL')),
    ...converterSettings(formatOf(config, env), env.optional('TRUEUP_SCHEMA_REGISTRY_URL') ?? ''),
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
