import { sleep } from '@trueup/runtime';

const PATIENCE_MS = 90_000;

/** Repeats a check until it stops throwing. The bound only keeps a broken test from hanging. */
export async function eventually<T>(
  check: () => T | Promise<T>,
  patienceMs = PATIENCE_MS,
): Promise<T> {
  for (const untilMs = Date.now() + patienceMs; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > untilMs) throw error;
    }
  }
}
