import { describeError } from '@trueup/errors';
import type { ServiceHost } from '@trueup/host';
import { backoffMs, sleep } from '@trueup/retry';
import { Counter } from 'prom-client';
import { syncRates } from './sync-rates';

const FIRST_RETRY_MS = 10_000;

/** Does nothing until a feed is configured. One that is down makes no service unready. */
export async function syncOnSchedule({ context, metrics, signal }: ServiceHost): Promise<void> {
  const { feed, url, every } = context.config.rates;
  if (!feed && !url) return;
  const syncs = new Counter({
    name: 'trueup_rate_syncs_total',
    help: 'Scheduled reads of the exchange rate feed',
    labelNames: ['outcome'],
    registers: [metrics],
  });

  for (let failures = 0; !signal.aborted;) {
    try {
      const saved = await syncRates(context, 'schedule');
      if (saved.added + saved.corrected > 0) context.log.info(saved, 'Loaded exchange rates');
      failures = 0;
    } catch (error) {
      context.log.warn(`Could not sync exchange rates: ${describeError(error)}`);
      failures++;
    }
    syncs.inc({ outcome: failures > 0 ? 'failed' : 'synced' });
    await sleep(failures > 0 ? backoffMs(failures, FIRST_RETRY_MS, every) : every, signal);
  }
}
