import { describeError } from '@trueup/errors';
import type { Logger } from '@trueup/process';
import { retry, sleep } from '@trueup/retry';

const STARTING = 'starting';

/** What is in the way of each of a process's jobs. `/readyz` shows it. */
export class Readiness {
  private readonly problems = new Map<string, string>();

  constructor(
    private readonly log: Logger,
    private readonly signal: AbortSignal,
  ) {}

  get current(): Record<string, string> {
    return Object.fromEntries(this.problems);
  }

  starting(check: string): void {
    this.problems.set(check, STARTING);
  }

  failing(check: string, error: unknown): void {
    const problem = describeError(error);
    if (this.problems.get(check) !== problem && !this.signal.aborted) {
      this.log.warn({ check }, `Waiting: ${problem}`);
    }
    this.problems.set(check, problem);
  }

  ready(check: string): void {
    const problem = this.problems.get(check);
    if (problem !== undefined && problem !== STARTING) this.log.info({ check }, 'Working again');
    this.problems.delete(check);
  }

  /** Tries until it works, and is unready meanwhile. Only a UserError or a stop gets out. */
  async persist<T>(check: string, work: () => Promise<T>, signal = this.signal): Promise<T> {
    const result = await retry(work, { signal, onFailure: (error) => this.failing(check, error) });
    this.ready(check);
    return result;
  }

  /** Repeats `step` until the process stops. */
  async repeat(check: string, pauseMs: number, step: () => Promise<unknown>): Promise<void> {
    this.starting(check);
    while (!this.signal.aborted) {
      await this.persist(check, step);
      await sleep(pauseMs, this.signal);
    }
  }
}
