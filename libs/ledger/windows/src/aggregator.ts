import { Throttle } from '@trueup/followers';
import type { Service } from '@trueup/host';
import { syncOnSchedule } from '@trueup/rates';
import { Counter } from 'prom-client';
import { updateSpend } from './customer-spend';
import { updateWindows } from './update-windows';

const BUSY_PAUSE_MS = 100;
const IDLE_PAUSE_MS = 300;
/** Long, so that a busy customer's row is written once for many entries. */
const SPEND_PAUSE_MS = 10_000;

export const aggregator: Service = {
  name: 'aggregator',
  needs: [],
  async run(host) {
    const {
      context: { ledger, config },
      readiness,
      metrics,
    } = host;
    const aggregated = new Counter({
      name: 'trueup_entries_aggregated_total',
      help: 'Entries added to windows',
      registers: [metrics],
    });
    const windows = readiness.repeat('aggregator', IDLE_PAUSE_MS, async () => {
      const entries = await updateWindows(ledger, config.windows.settle_after);
      aggregated.inc(entries);
      return entries > 0 ? BUSY_PAUSE_MS : IDLE_PAUSE_MS;
    });
    const way = new Throttle(ledger);
    const spend = readiness.repeat('customer spend', SPEND_PAUSE_MS, async () => {
      if (!(await way.mustYield())) await updateSpend(ledger);
    });
    await Promise.all([windows, spend, syncOnSchedule(host)]);
  },
};
