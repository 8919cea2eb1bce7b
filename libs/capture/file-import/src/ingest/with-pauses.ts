import { sleep } from '@trueup/retry';

/** Passes items on, with one undefined wherever the next takes longer than `pauseMs` to come. */
export async function* withPauses<Item>(
  items: AsyncGenerator<Item, void>,
  pauseMs: number,
): AsyncGenerator<Item | undefined> {
  try {
    for (;;) {
      const coming = items.next();
      const timer = new AbortController();
      const early = await Promise.race([coming, sleep(pauseMs, timer.signal)]).finally(() =>
        timer.abort(),
      );
      if (!early) yield undefined;
      const next = await coming;
      if (next.done) return;
      yield next.value;
    }
  } finally {
    // Not awaited, since it would wait for the item that is still to come.
    items.return().catch(() => undefined);
  }
}
