import { setMaxListeners } from 'node:events';
import { describeError, UserError } from '@trueup/errors';
import { sleep } from '@trueup/retry';
import { type Service, SupervisedProcess } from './supervised-process';

const READY_POLL_MS = 100;
const READY_LIMIT_MS = 180_000;

export interface Server extends Service {
  /** For people, as in "Starting Kafka Connect". */
  title: string;
  /** The name of a server that must answer before this one is started. */
  after?: string;
  /** Rejects until the server answers. A UserError ends the wait. */
  probe: () => Promise<void>;
}

/** Restarts children that die, and stops them in the reverse order of their start. */
export class Supervisor {
  private readonly children = new Map<string, SupervisedProcess>();
  private readonly stopping = new AbortController();

  constructor(private readonly dir: string) {
    setMaxListeners(0, this.stopping.signal);
  }

  launch(service: Service): SupervisedProcess {
    const { name } = service;
    if (!/^\w[\w.-]*$/.test(name)) throw new Error(`"${name}" cannot name a log file`);
    if (this.children.has(name)) throw new Error(`${name} is launched already`);
    const child = new SupervisedProcess(this.dir, service, this.stopping.signal);
    this.children.set(name, child);
    return child;
  }

  /** Launches a server at once, and resolves when it answers. Dying before then is an error. */
  async serve(server: Server, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const child = this.launch(server);
    const deadline = performance.now() + READY_LIMIT_MS;
    for (;;) {
      try {
        await server.probe();
        return;
      } catch (error) {
        if (error instanceof UserError) throw error;
        if (child.lastExit !== undefined) {
          throw child.log.explain(`${server.title} ${child.lastExit} while starting.`);
        }
        if (performance.now() > deadline) {
          throw child.log.explain(`${server.title} does not answer (${describeError(error)}).`);
        }
      }
      await sleep(READY_POLL_MS, signal);
      signal.throwIfAborted();
    }
  }

  /** Each child has `graceMs` to end by itself. */
  async stop(graceMs: number): Promise<void> {
    this.stopping.abort();
    for (const child of [...this.children.values()].reverse()) await child.end(graceMs);
  }
}
