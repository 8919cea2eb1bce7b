import { describeError } from '@trueup/errors';
import { Schedule } from '@trueup/followers';
import type { ServiceHost } from '@trueup/host';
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

  const sync = async () => {
    const saved = await syncRates(context, 'schedule');
    const changed = saved.added + saved.corrected;
    if (changed > 0) context.log.info(saved, 'Loaded exchange rates');
    syncs.inc({ outcome: 'synced' });
    return changed;
  };

  const retry = { firstMs: FIRST_RETRY_MS, longestMs: every };
  const schedule = new Schedule(context.ledger, { pauseMs: every, retry });
  while (!signal.aborted) {
    await schedule.run(sync).catch((error: unknown) => {
      context.log.warn(`Could not sync exchange rates: ${describeError(error)}`);
      syncs.inc({ outcome: 'failed' });
    });
    await schedule.wait(signal);
  }
}
