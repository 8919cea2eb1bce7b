import type { ConnectorConfig } from './kafka-connect';

export type Format = 'json' | 'confluent' | 'apicurio';

const SECRET_NAME = /password|secret|token|user\.info|jaas|credentials$|\.key$/i;
const PROVIDER_REFERENCE = /^([^:]*:)?\$\{[\w.-]+:[^}]+\}$/;
const MASK = '********';

/** Neither Avro converter takes the login from the URL by default, and both would log it there. */
export function converterSettings(
  format: Format,
  registryUrl: string | undefined,
  password?: string,
): ConnectorConfig {
  const converter =
    format === 'json' || !registryUrl ? JSON_CONVERTER : avro(format, registryUrl, password);
  const settings = ['key', 'value'].flatMap((side) =>
    Object.entries(converter).map(([name, value]) => [`${side}.converter${name}`, value] as const),
  );
  return {
    ...Object.fromEntries(settings),
    ...(format === 'json'
      ? {}
      : { 'schema.name.adjustment.mode': 'avro', 'field.name.adjustment.mode': 'avro' }),
  };
}

const JSON_CONVERTER = {
  '': 'org.apache.kafka.connect.json.JsonConverter',
  '.schemas.enable': 'false',
  '.replace.null.with.default': 'false',
};

function avro(format: Format, registryUrl: string, password?: string): ConnectorConfig {
  const url = new URL(registryUrl);
  const user = decodeURIComponent(url.username);
  const secret = password ?? decodeURIComponent(url.password);
  const address = url.origin + url.pathname.replace(/\/+$/, '');
  if (format === 'confluent') {
    return {
      '': 'io.confluent.connect.avro.AvroConverter',
      '.schema.registry.url': address,
      '.ignore.default.for.nullables': 'true',
      ...(user && {
        '.basic.auth.credentials.source': 'USER_INFO',
        '.basic.auth.user.info': `${user}:${secret}`,
      }),
    };
  }
  return {
    '': 'io.apicurio.registry.utils.converter.AvroConverter',
    '.apicurio.registry.url': address.replace(/\/apis\/ccompat.*/, '/apis/registry/v2'),
    '.apicurio.registry.auto-register': 'true',
    '.apicurio.registry.fault-tolerant-refresh': 'true',
    '.apicurio.registry.headers.enabled': 'false',
    '.apicurio.registry.as-confluent': 'true',
    '.apicurio.registry.use-id': 'contentId',
    ...(user && { '.apicurio.auth.username': user, '.apicurio.auth.password': secret }),
  };
}

/** For showing. A reference to a config provider is no secret, and is kept. */
export function maskSecrets(config: ConnectorConfig): ConnectorConfig {
  const masked = Object.entries(config).map(([name, value]) => {
    const isSecret = SECRET_NAME.test(name) && !PROVIDER_REFERENCE.test(value);
    const shown = value.replace(/(\/\/[^/:@\s]*:)[^@\s]*@/g, `$1${MASK}@`);
    return [name, isSecret ? MASK : shown] as const;
  });
  return Object.fromEntries(masked);
}
