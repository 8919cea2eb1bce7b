import { describeError } from '@trueup/errors';
import { backoffMs, sleep } from '@trueup/retry';
import { LogFile } from './log-file';
import { type GuardedProcess, type Program, spawnGuarded } from './spawn-guarded';

const STEADY_AFTER_MS = 10_000;
const ROTATION_CHECK_MS = 5_000;

export interface Service extends Program {
  /** Clears what a run that has ended may have left behind. */
  afterExit?: () => Promise<void>;
}

/** Keeps one program running, from construction until `stopping` aborts. */
export class SupervisedProcess {
  readonly log: LogFile;
  /** How it last ended, if it ever has. */
  lastExit: string | undefined;
  private current: GuardedProcess | undefined;
  private readonly finished: Promise<void>;

  constructor(
    private readonly dir: string,
    private readonly service: Service,
    stopping: AbortSignal,
  ) {
    this.log = new LogFile(dir, service.name);
    this.finished = this.keepRunning(stopping);
  }

  /** Call it once `stopping` has aborted. */
  async end(graceMs: number): Promise<void> {
    await this.current?.end(graceMs);
    await this.finished;
  }

  private async keepRunning(stopping: AbortSignal): Promise<void> {
    const rotation = setInterval(() => this.log.rotateIfLarge(), ROTATION_CHECK_MS);
    const isWanted = () => !stopping.aborted;
    for (let failures = 1; isWanted(); failures++) {
      const startedMs = performance.now();
      this.lastExit = await this.runOnce();
      if (!isWanted()) break;
      this.log.note(`${this.service.name} ${this.lastExit}`);
      if (performance.now() - startedMs > STEADY_AFTER_MS) failures = 1;
      await sleep(backoffMs(failures), stopping);
    }
    clearInterval(rotation);
  }

  private async runOnce(): Promise<string> {
    try {
      this.current = spawnGuarded(this.dir, this.service);
      const { how } = await this.current.ended;
      await this.service.afterExit?.();
      return how;
    } catch (error) {
      return `could not be run (${describeError(error)})`;
    }
  }
}
