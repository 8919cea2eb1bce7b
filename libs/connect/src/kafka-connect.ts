import { describeError, retry, sendJson, UserError } from '@trueup/runtime';

export type ConnectorConfig = Record<string, string>;

interface State {
  state: string;
  trace?: string;
}

export interface ConnectorStatus {
  connector: State;
  tasks: (State & { id: number })[];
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

  async send(command: 'stop' | 'resume'): Promise<void> {
    await this.call('PUT', `${this.path}/${command}`);
  }

  /** Connect never restarts a failed task by itself. */
  async restartFailedTasks(): Promise<void> {
    await this.call('POST', `${this.path}/restart?includeTasks=true&onlyFailed=true`);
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
      if (reply.status < 300) return reply.body ? (JSON.parse(reply.body) as Result) : undefined;

      const message = `Kafka Connect answered ${reply.status} to ${method} ${path}: ${reply.body.slice(0, 1_000)}`;
      throw reply.status === 409 || reply.status >= 500
        ? new ConnectBusy(message)
        : new UserError(message);
    };
    return retry(once, { attempts: BUSY_ATTEMPTS, when: (error) => error instanceof ConnectBusy });
  }
}

/** Why a connector is not capturing changes, or undefined if it is. */
export function troubleWith(status: ConnectorStatus | undefined): string | undefined {
  if (!status) return 'The connector does not exist';
  // A connector stays RUNNING while its task has failed.
  const idle = [status.connector, ...status.tasks].find(({ state }) => state !== 'RUNNING');
  if (!idle) return status.tasks.length === 0 ? 'The connector has no task yet' : undefined;
  const causes = idle.trace
    ?.split('\n')
    .filter((line, index) => index === 0 || line.startsWith('Caused by'));
  const what = idle === status.connector ? 'The connector' : "The connector's task";
  return [`${what} is ${idle.state}`, causes?.at(-1)?.replace('Caused by: ', '')]
    .filter(Boolean)
    .join(': ');
}
