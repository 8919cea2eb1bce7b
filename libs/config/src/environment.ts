import { UserError } from '@trueup/runtime';

interface Variable {
  /** What to write. The given value is never echoed, since it may hold a secret. */
  expected: string;
  isValid: (value: string) => boolean;
}

const url = (expected: string, ...protocols: string[]): Variable => ({
  expected,
  isValid: (value) => protocols.includes(URL.parse(value)?.protocol.slice(0, -1) ?? ''),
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

const VARIABLES = {
  TRUEUP_CONFIG: matching(/./, "the configuration file's path"),
  TRUEUP_DATABASE_URL: postgres("the ledger database's URL"),
  TRUEUP_SOURCE_URL: postgres("the source database's URL"),
  TRUEUP_KAFKA_BROKERS: matching(
    /^[^\s,/]+:\d{1,5}(\s*,\s*[^\s,/]+:\d{1,5})*$/,
    'host:port, or several with commas',
  ),
  TRUEUP_CONNECT_URL: http("Kafka Connect's URL"),
  TRUEUP_SCHEMA_REGISTRY_URL: http("the schema registry's URL"),
  TRUEUP_REDIS_URL: url('a URL such as redis://host:6379', 'redis', 'rediss'),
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

/** The process's TRUEUP_ variables, checked. */
export class Environment {
  constructor(private readonly values: Record<string, string | undefined>) {
    for (const [name, { isValid, expected }] of Object.entries(VARIABLES)) {
      const value = this.optional(name as Name);
      if (value !== undefined && !isValid(value)) {
        throw new UserError(`${name} is not valid.`, `Set it to ${expected}.`);
      }
    }
  }

  optional(name: Name): string | undefined {
    return this.values[name]?.trim() || undefined;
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
