import { type Config, namesOf } from '@trueup/config';
import {
  capturedTables,
  chooseFormat,
  connectOf,
  type ConnectorConfig,
  connectorConfig,
  type ConnectorStatus,
  ownConfig,
} from '@trueup/connector';
import type { Context } from '@trueup/host';
import { type Source, sourceOf } from '@trueup/source-postgres';
import { ownsConnector } from '@trueup/status';
import { readOffsets, type StoredOffset } from '@trueup/store';
import { NotChecked } from './verdict';

interface OwnConnector {
  settings: ConnectorConfig;
  status: ConnectorStatus | undefined;
}

function once<T>(read: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => (result ??= read());
}

/** For what a check needs, where another check has the job of saying why it cannot be had. */
export const given = <T>(needed: Promise<T>, lack: string): Promise<T> =>
  needed.catch((error: unknown) => {
    throw error instanceof NotChecked ? error : new NotChecked(lack);
  });

/** What several checks want to know of a pipeline. Each fact is read once, when first asked for. */
export class Setup {
  constructor(readonly context: Context) {}

  get config(): Config {
    try {
      return this.context.config;
    } catch {
      throw new NotChecked('it needs the configuration');
    }
  }

  /** The configuration, for a check that means nothing to a pipeline that only imports files. */
  get streamingConfig(): Config {
    this.requireStreaming();
    return this.config;
  }

  requireStreaming(): void {
    if (this.config.tables.length === 0) throw new NotChecked('no table is streamed');
  }

  get source(): Source {
    return sourceOf(this.context);
  }

  get ownsConnector(): boolean {
    return this.streamingConfig.tables.length > 0 && ownsConnector(this.context);
  }

  readonly reachSource = once(async () => this.source.server());

  readonly server = () => given(this.reachSource(), 'it needs the source');

  readonly tables = once(async () => {
    const { tables } = this.streamingConfig;
    const server = await this.server();
    return server.checkTables(tables);
  });

  /** Those of the tables that our own connector streams. */
  readonly ownTables = once(async () => {
    if (!this.ownsConnector) throw new NotChecked('the connector is your own');
    return (await this.tables()).tables.filter(({ mapping }) => mapping.topics === undefined);
  });

  readonly sourceChanges = once(async () => {
    const tables = await this.ownTables();
    return (await this.server()).plan(tables);
  });

  readonly slots = once(async () => {
    await this.server();
    return this.source.stream.slots();
  });

  readonly reachConnect = once(async () => {
    const version = await connectOf(this.context).version();
    if (version === undefined) throw new Error('What answers there is not Kafka Connect');
    return version;
  });

  readonly connect = async () => {
    await given(this.reachConnect(), 'it needs Kafka Connect');
    return connectOf(this.context);
  };

  /** Undefined until the connector is made. */
  readonly ownConnector = once(async (): Promise<OwnConnector | undefined> => {
    if (!this.ownsConnector) return undefined;
    const connect = await this.connect();
    const settings = await ownConfig(this.context);
    return settings && { settings, status: await connect.status() };
  });

  /** The settings that `connector apply` would give. */
  readonly wanted = once(async () => {
    const [{ config }, { env }] = [this, this.context];
    const tables = await this.ownTables();
    if (tables.length < capturedTables(config).length)
      throw new NotChecked('it needs every mapped table and column');
    const format = chooseFormat(config, env, tables, () => undefined);
    return connectorConfig(this.context, tables, format);
  });

  /** Until `connector apply` has run, what it is going to create is not missing. */
  readonly isApplied = once(async () => {
    const { slot } = namesOf(this.config.name);
    const [connector, slots] = await Promise.all([
      this.ownConnector().catch(() => undefined),
      this.slots().catch(() => []),
    ]);
    return connector !== undefined || slots.some(({ name }) => name === slot);
  });

  /** None where the ledger cannot be read. */
  readonly offsets = once(async (): Promise<StoredOffset[]> => {
    try {
      return await readOffsets(this.context.ledger);
    } catch {
      return [];
    }
  });

  readonly hasStreamed = async () =>
    (await this.offsets()).some(({ commitLsn }) => commitLsn !== null);
}
