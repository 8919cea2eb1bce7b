import { createPrivateKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { readTlsSettings, type TlsSettings } from '@trueup/postgres';
import type { ConnectorConfig } from './kafka-connect';

export type Format = 'json' | 'confluent' | 'apicurio';

const TLS_FILES = ['sslrootcert', 'sslcert', 'sslkey'] as const;
const SECRET_NAME = /password|secret|token|user\.info|jaas|credentials$|\.key$/i;
const PROVIDER_REFERENCE = /^([^:]*:)?\$\{[\w.-]+:[^}]+\}$/;
const MASK = '********';

/** `password` stands in for the URL's own, which then never reaches Connect. */
export function databaseSettings(sourceUrl: string, password?: string): ConnectorConfig {
  const url = new URL(sourceUrl.replace('@/', '@localhost/'));
  const { searchParams: query } = url;
  const user = query.get('user') ?? decodeURIComponent(url.username);
  const tls = readTlsSettings(query);
  const files = TLS_FILES.flatMap((name): [string, string][] => {
    const path = tls[name];
    // "system" is libpq's word for the machine's own roots.
    return path && path !== 'system' ? [[`database.${name}`, resolve(path)]] : [];
  });
  const [sslmode, sslpassword] = [sslmodeOf(tls), tls.sslpassword];
  return {
    'database.hostname': query.get('host') ?? url.hostname,
    'database.port': query.get('port') ?? (url.port || '5432'),
    'database.user': user,
    'database.password': password ?? query.get('password') ?? decodeURIComponent(url.password),
    'database.dbname': decodeURIComponent(url.pathname.slice(1)) || user,
    ...(sslmode ? { 'database.sslmode': sslmode } : {}),
    ...(sslpassword ? { 'database.sslpassword': sslpassword } : {}),
    ...Object.fromEntries(files),
    ...(isEllipticKey(tls.sslkey) ? { 'database.pemKeyAlgorithm': 'EC' } : {}),
    // The JDBC driver would look for ~/.postgresql/root.crt, and never at Java's own roots.
    ...(sslmode?.startsWith('verify') && !files.some(([name]) => name.endsWith('rootcert'))
      ? { 'database.sslfactory': 'org.postgresql.ssl.DefaultJavaSSLFactory' }
      : {}),
  };
}

/** The JDBC driver takes a PEM key for RSA unless told. One that we cannot open is left to it. */
function isEllipticKey(path: string | undefined): boolean {
  try {
    return path !== undefined && createPrivateKey(readFileSync(path)).asymmetricKeyType === 'ec';
  } catch {
    return false;
  }
}

/** The mode that TrueUp's own connections use, in the JDBC driver's words. */
function sslmodeOf({ sslmode: mode, sslrootcert: root }: TlsSettings): string | undefined {
  if (mode === 'no-verify') return 'require';
  if (mode === 'require' && root) return root === 'system' ? 'verify-full' : 'verify-ca';
  // A public authority signs for anyone, so its word counts only together with the name.
  return mode === 'verify-ca' && (root ?? 'system') === 'system' ? 'verify-full' : mode;
}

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
