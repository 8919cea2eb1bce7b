import { sleep } from '@trueup/retry';

export interface Clock {
  /** Milliseconds since any fixed moment. */
  now(): number;
  /** Returns early on abort. */
  sleep(ms: number, signal: AbortSignal): Promise<void>;
}

/** Monotonic, so that setting the machine's time back delays no work. */
export const SYSTEM_CLOCK: Clock = { now: () => performance.now(), sleep };
