import { describeError, UserError } from '@trueup/errors';
import { sendJson } from '@trueup/http';
import { retry } from '@trueup/retry';
import type { ConnectorStatus } from './connector-status';

export type ConnectorConfig = Record<string, string>;

export interface Plugin {
  class: string;
  type: string;
  version?: string;
}

interface Validation {
  configs: { value?: { name: string; errors: string[] } }[];
}

/** Connect answers 409 during a rebalance, and 5xx while its workers settle. */
class ConnectBusy extends Error {}

const BUSY_ATTEMPTS = 10;

/** One connector, through Kafka Connect's REST API. */
export class KafkaConnect {
  private readonly path: string;

  constructor(
    private readonly url: string,
    readonly name: string,
  ) {
    this.path = `/connectors/${encodeURIComponent(name)}`;
  }

  config(): Promise<ConnectorConfig | undefined> {
    return this.call('GET', `${this.path}/config`);
  }

  status(): Promise<ConnectorStatus | undefined> {
    return this.call('GET', `${this.path}/status`);
  }

  /** The worker's version. Undefined if what answers is no Kafka Connect. */
  async version(): Promise<string | undefined> {
    const root = await this.call<{ version?: string; commit?: string }>('GET', '/');
    return root?.commit === undefined ? undefined : root.version;
  }

  /** Connect 3.2 and later list their converters too. */
  async plugins(): Promise<Plugin[]> {
    return (await this.call('GET', '/connector-plugins?connectorsOnly=false')) ?? [];
  }

  /** Every connector's settings by its name, whoever made it. */
  async allConfigs(): Promise<Map<string, ConnectorConfig>> {
    type Expanded = Record<string, { info: { config: ConnectorConfig } }>;
    const all = await this.call<Expanded>('GET', '/connectors?expand=info');
    return new Map(Object.entries(all ?? {}).map(([name, { info }]) => [name, info.config]));
  }

  /** Connect reports problems in the body of a 200, one field at a time. */
  async validate(config: ConnectorConfig): Promise<string[]> {
    const path = `/connector-plugins/${config['connector.class'] ?? ''}/config/validate`;
    const result = await this.call<Validation>('PUT', path, { ...config, name: this.name });
    if (!result) return ["Connect lacks Debezium's Postgres plugin. Add it to the plugin.path."];
    return result.configs.flatMap(
      ({ value }) => value?.errors.map((error) => `${value.name}: ${error}`) ?? [],
    );
  }

  async put(config: ConnectorConfig): Promise<void> {
    await this.call('PUT', `${this.path}/config`, config);
  }

  async send(command: 'pause' | 'stop' | 'resume'): Promise<void> {
    await this.call('PUT', `${this.path}/${command}`);
  }

  /** Connect never restarts a failed task by itself. */
  async restartFailedTasks(): Promise<void> {
    await this.call('POST', `${this.path}/restart?includeTasks=true&onlyFailed=true`);
  }

  /** Unless told, Connect would restart the connector and leave its task as it is. */
  async restart(): Promise<void> {
    await this.call('POST', `${this.path}/restart?includeTasks=true`);
  }

  /** Its offsets stay in Connect, for the next connector of this name. */
  async delete(): Promise<void> {
    await this.call('DELETE', this.path);
  }

  /** The connector must be stopped. */
  async deleteOffsets(): Promise<void> {
    await this.call('DELETE', `${this.path}/offsets`);
  }

  /** Undefined stands for 404, and for a reply with no body. */
  private call<Result>(method: string, path: string, body?: object): Promise<Result | undefined> {
    const once = async () => {
      const address = this.url.replace(/\/+$/, '') + path;
      const reply = await sendJson(method, address, body && JSON.stringify(body)).catch(
        (error: unknown) => {
          throw new Error(
            `Cannot reach Kafka Connect at ${new URL(this.url).origin} (${describeError(error)}). Start it, or correct TRUEUP_CONNECT_URL.`,
          );
        },
      );
      if (reply.status === 404) return undefined;
      if (reply.status < 300) return reply.body ? (this.parse(reply.body) as Result) : undefined;
      if (reply.status === 401) {
        throw new UserError(
          'Kafka Connect refuses the login.',
          'Put the right user and password in TRUEUP_CONNECT_URL: https://user:password@host:8083',
        );
      }

      const message = `Kafka Connect answered ${reply.status} to ${method} ${path}: ${reply.body.slice(0, 1_000)}`;
      throw reply.status === 409 || reply.status >= 500
        ? new ConnectBusy(message)
        : new UserError(message);
    };
    return retry(once, { attempts: BUSY_ATTEMPTS, when: (error) => error instanceof ConnectBusy });
  }

  private parse(body: string): unknown {
    try {
      return JSON.parse(body);
    } catch {
      throw new UserError(
        `What answers at ${new URL(this.url).origin} is not Kafka Connect.`,
        'Correct TRUEUP_CONNECT_URL.',
      );
    }
  }
}
