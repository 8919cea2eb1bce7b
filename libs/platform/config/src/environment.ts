import { UserError } from '@trueup/errors';
import { readSecretFile } from '@trueup/process';

interface Variable {
  /** What to write. The given value is never echoed, since it may hold a secret. */
  expected: string;
  isValid: (value: string) => boolean;
}

const url = (expected: string, ...protocols: string[]): Variable => ({
  expected: `${expected}, with any password percent-encoded`,
  isValid: (value) => {
    const parsed = URL.parse(value);
    if (!parsed || !protocols.includes(parsed.protocol.slice(0, -1))) return false;
    return !/%(?![0-9a-f]{2})/i.test(`${parsed.username}:${parsed.password}`);
  },
});
const postgres = (what: string): Variable => ({
  expected: `${what}, such as postgres://user:password@host:5432/database`,
  isValid: (value) =>
    /^postgres(ql)?:\/\//.test(value) && URL.canParse(value.replace('@/', '@host/')),
});
const http = (what: string) => url(`${what}, starting with http:// or https://`, 'http', 'https');
const matching = (pattern: RegExp, expected: string): Variable => ({
  expected,
  isValid: (value) => pattern.test(value),
});
const pem = (label: string, what: string) =>
  matching(
    new RegExp(`-----BEGIN [A-Z ]*${label}-----`),
    `${what} as PEM text (a path goes in the variable that ends in _FILE)`,
  );
const AUTHORITY = pem('CERTIFICATE', "the signing authority's certificate");
const CLIENT_CERTIFICATE = pem('CERTIFICATE', 'the client certificate');
const CLIENT_KEY = pem('PRIVATE KEY', "the client certificate's key");
const KEY_PASSWORD = matching(/^.+$/, "the password of the client certificate's key");

const VARIABLES = {
  TRUEUP_CONFIG: matching(/^.+$/, "the configuration file's path"),
  TRUEUP_DATABASE_URL: postgres("the ledger database's URL"),
  TRUEUP_SOURCE_URL: postgres("the source database's URL"),
  TRUEUP_KAFKA_BROKERS: matching(
    /^[^\s,/]+:\d{1,5}(\s*,\s*[^\s,/]+:\d{1,5})*$/,
    'host:port, or several with commas',
  ),
  TRUEUP_KAFKA_TLS: matching(/^(true|false)$/i, 'true or false'),
  TRUEUP_KAFKA_TLS_CA: AUTHORITY,
  TRUEUP_KAFKA_TLS_CERT: CLIENT_CERTIFICATE,
  TRUEUP_KAFKA_TLS_KEY: CLIENT_KEY,
  TRUEUP_KAFKA_TLS_KEY_PASSWORD: KEY_PASSWORD,
  TRUEUP_KAFKA_SASL_MECHANISM: matching(
    /^(plain|scram-sha-(256|512))$/i,
    'PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512',
  ),
  TRUEUP_KAFKA_SASL_USERNAME: matching(/^.+$/, "the Kafka user's name"),
  TRUEUP_KAFKA_SASL_PASSWORD: matching(/^.+$/, "the Kafka user's password"),
  TRUEUP_CONNECT_URL: http("Kafka Connect's URL"),
  TRUEUP_SCHEMA_REGISTRY_URL: http("the schema registry's URL"),
  TRUEUP_REDIS_URL: url('a URL such as redis://host:6379', 'redis', 'rediss'),
  TRUEUP_REDIS_TLS_CA: AUTHORITY,
  TRUEUP_REDIS_TLS_CERT: CLIENT_CERTIFICATE,
  TRUEUP_REDIS_TLS_KEY: CLIENT_KEY,
  TRUEUP_REDIS_TLS_KEY_PASSWORD: KEY_PASSWORD,
  TRUEUP_PAGERDUTY_ROUTING_KEY: matching(/^\S{1,255}$/, "an Events API v2 integration's key"),
  TRUEUP_PAGERDUTY_URL: http('the whole enqueue URL'),
  TRUEUP_ALERTMANAGER_URL: http("Alertmanager's URL"),
  TRUEUP_SLACK_WEBHOOK_URL: http("an incoming webhook's URL"),
  TRUEUP_WEBHOOK_URL: http("the webhook's URL"),
  TRUEUP_WEBHOOK_SECRET: matching(
    /^.{16,}$/,
    'a secret of at least 16 characters, to sign webhooks',
  ),
  TRUEUP_LAKE_URL: matching(
    /^(s3:\/\/[^/\s]+.*|(?![a-z0-9]+:\/\/).+)$/,
    'a folder, or s3://bucket/prefix',
  ),
  TRUEUP_API_TOKEN: matching(/^\S{1,512}$/, "the API's token for operators"),
  TRUEUP_API_READ_TOKEN: matching(/^\S{1,512}$/, "the API's token for readers"),
  TRUEUP_PRIVACY_KEY: matching(
    /^.{32,}$/,
    'a secret of at least 32 characters, such as from: openssl rand -hex 32',
  ),
  TRUEUP_HOST: matching(/^[\w.:-]+$/, 'the address to listen on, such as 127.0.0.1'),
  TRUEUP_PORT: {
    expected: 'a port from 1 to 65535, or 0 for any free one',
    isValid: (value) => /^\d+$/.test(value) && Number(value) <= 65_535,
  },
  TRUEUP_LOG_LEVEL: matching(/^(debug|info|warn|error)$/, 'debug, info, warn or error'),
} satisfies Record<string, Variable>;

type Name = keyof typeof VARIABLES;

type Given = Record<string, string | undefined>;

/** The process's TRUEUP_ variables, checked. Each may instead be in the file that NAME_FILE names. */
export class Environment {
  private readonly values: Given;

  constructor(given: Given) {
    const names = Object.keys(VARIABLES) as Name[];
    this.values = Object.fromEntries(names.map((name) => [name, checkedValue(name, given)]));
  }

  /** Whether a variable is set in either way. It reads no file and checks nothing. */
  static isSet(name: Name, given: Given = process.env): boolean {
    return Boolean(given[name]?.trim() || given[`${name}_FILE`]?.trim());
  }

  optional(name: Name): string | undefined {
    return this.values[name];
  }

  required(name: Name): string {
    const value = this.optional(name);
    if (value !== undefined) return value;
    throw new UserError(`${name} is not set.`, `Set it to ${VARIABLES[name].expected}.`);
  }

  get configPath(): string {
    return this.optional('TRUEUP_CONFIG') ?? 'trueup.yaml';
  }

  get logLevel(): string {
    return this.optional('TRUEUP_LOG_LEVEL') ?? 'info';
  }
}

function checkedValue(name: Name, given: Given): string | undefined {
  const { isValid, expected } = VARIABLES[name];
  const fileVariable = `${name}_FILE`;
  const [direct, path] = [given[name]?.trim(), given[fileVariable]?.trim()];
  if (direct && path) {
    throw new UserError(`${name} and ${fileVariable} are both set.`, 'Unset one of them.');
  }
  if (!path) {
    if (!direct || isValid(direct)) return direct || undefined;
    throw new UserError(`${name} is not valid.`, `Set it to ${expected}.`);
  }
  // An empty file is refused too: a secret that failed to mount must not turn a pager off.
  const value = readSecretFile(fileVariable, path).trim();
  if (isValid(value)) return value;
  throw new UserError(
    `The file that ${fileVariable} names holds no valid ${name}.`,
    `It must hold ${expected}.`,
  );
}
