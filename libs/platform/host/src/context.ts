import { AlertStore, channelsOf, Outbox } from '@trueup/alerts';
import {
  type Config,
  type Environment,
  kafkaSecurity,
  type KafkaSecurity,
  loadConfig,
} from '@trueup/config';
import { type Database, openDatabase } from '@trueup/postgres';
import type { Logger } from '@trueup/process';

interface Resource {
  end(): Promise<void>;
}

/** A pipeline's settings and databases. Each is opened when first used, so is needed only then. */
export class Context {
  private readonly opened: { config?: Config; ledger?: Database } = {};
  private readonly resources = new Map<unknown, Resource>();

  constructor(
    readonly env: Environment,
    readonly log: Logger,
  ) {}

  get config(): Config {
    return (this.opened.config ??= loadConfig(this.env.configPath));
  }

  get ledger(): Database {
    return (this.opened.ledger ??= openDatabase(this.env.required('TRUEUP_DATABASE_URL')));
  }

  /** What `open` gives, opened once and ended by `close`. Only a holder of `open` can get at it. */
  resource<T extends Resource>(open: (env: Environment) => T): T {
    if (!this.resources.has(open)) this.resources.set(open, open(this.env));
    return this.resources.get(open) as T;
  }

  get hasSource(): boolean {
    return this.env.optional('TRUEUP_SOURCE_URL') !== undefined;
  }

  get kafka(): KafkaSecurity & { brokers: string; log: Logger } {
    const brokers = this.env.required('TRUEUP_KAFKA_BROKERS');
    return { brokers, ...kafkaSecurity(this.env), log: this.log };
  }

  get alerts(): AlertStore {
    return new AlertStore(this.ledger, this.log);
  }

  get outbox(): Outbox {
    return new Outbox(this.ledger, channelsOf(this.env, this.config), this.log);
  }

  async close(): Promise<void> {
    const resources = [...this.resources.values()];
    await Promise.all([this.opened.ledger?.end(), ...resources.map((one) => one.end())]);
  }
}
