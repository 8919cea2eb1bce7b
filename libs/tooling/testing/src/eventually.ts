import { sleep } from '@trueup/retry';

const TIMEOUT_MS = 90_000;
const LONGEST_PAUSE_MS = 500;

/** Repeats a check until it stops throwing. The bound only keeps a broken test from hanging. */
export async function eventually<T>(
  check: () => T | Promise<T>,
  timeoutMs = TIMEOUT_MS,
): Promise<T> {
  const untilMs = Date.now() + timeoutMs;
  // Ever less often, since a long wait's checks take CPU from what it waits for.
  for (let pauseMs = 50; ; pauseMs = Math.min(pauseMs * 1.1, LONGEST_PAUSE_MS)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > untilMs) throw error;
    }
    await sleep(pauseMs);
  }
}
