import { sleep } from '@trueup/retry';

const TIMEOUT_MS = 90_000;

/** Repeats a check until it stops throwing. The bound only keeps a broken test from hanging. */
export async function eventually<T>(
  check: () => T | Promise<T>,
  timeoutMs = TIMEOUT_MS,
): Promise<T> {
  for (const untilMs = Date.now() + timeoutMs; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > untilMs) throw error;
    }
  }
}
