import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '@trueup/errors';

const FIRST_BACKOFF_MS = 100;
const LONGEST_BACKOFF_MS = 5_000;

/** Waits, and returns early and quietly on abort. */
export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  await delay(ms, undefined, { signal }).catch(() => undefined);
}

/** The product's one backoff: doubling from the first wait to the longest, with jitter. */
export function backoffMs(
  failures: number,
  firstMs = FIRST_BACKOFF_MS,
  longestMs = LONGEST_BACKOFF_MS,
): number {
  const ceiling = Math.min(longestMs, firstMs * 2 ** (failures - 1));
  return Math.round(ceiling * (0.75 + Math.random() / 4));
}

export interface RetryPolicy {
  /** Tries in all. Without it, tries go on until the signal aborts. */
  attempts?: number;
  signal?: AbortSignal;
  /** Which errors earn another try. By default, all but a UserError. */
  when?: (error: unknown) => boolean;
  onFailure?: (error: unknown) => void | Promise<void>;
}

/** Runs `work` until it succeeds. Throws the last error once the policy allows no further try. */
export async function retry<T>(work: () => Promise<T>, policy: RetryPolicy): Promise<T> {
  const { attempts = Infinity, signal, onFailure } = policy;
  const { when = (error: unknown) => !(error instanceof UserError) } = policy;
  for (let failures = 1, inARow = 1; ; failures++, inARow++) {
    const startMs = Date.now();
    try {
      return await work();
    } catch (error) {
      if (failures >= attempts || !when(error) || signal?.aborted) throw error;
      await onFailure?.(error);
      // Work that runs until it fails, as a consumer does, owes nothing for the faults of last week.
      if (Date.now() - startMs > LONGEST_BACKOFF_MS) inARow = 1;
      await sleep(backoffMs(inARow), signal);
      if (signal?.aborted) throw error;
    }
  }
}
