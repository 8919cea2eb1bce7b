import type { Context } from '@trueup/host';
import { backoffMs } from '@trueup/retry';
import { hasFailed, isHeld, troubleWith } from './connector-status';
import { connectOf } from './own-connector';

// Slow to repeat, since a task that fails in its first snapshot begins that snapshot again.
const FIRST_PAUSE_MS = 5_000;
const LONGEST_PAUSE_MS = 300_000;

/**
 * Connect never restarts a failed task, though the cause may be no more than a registry that was
 * down for a moment. A connector that someone paused or stopped is left as it is.
 */
export class ConnectorSupervisor {
  private restarts = 0;
  private dueMs = 0;

  constructor(private readonly context: Context) {}

  /** Throws while the connector is not capturing changes. */
  async check(): Promise<void> {
    const connect = connectOf(this.context);
    const status = await connect.status();
    const trouble = troubleWith(status);
    if (!trouble) {
      if (Date.now() > this.dueMs + LONGEST_PAUSE_MS) this.restarts = 0;
      return;
    }
    if (hasFailed(status) && !isHeld(status) && Date.now() >= this.dueMs) {
      this.dueMs = Date.now() + backoffMs(++this.restarts, FIRST_PAUSE_MS, LONGEST_PAUSE_MS);
      this.context.log.warn(`${trouble}. Restarting it.`);
      await connect.restartFailedTasks();
    }
    throw new Error(trouble);
  }
}
