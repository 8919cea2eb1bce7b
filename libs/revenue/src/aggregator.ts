import type { Service } from '@trueup/service';
import { Counter } from 'prom-client';
import { updateWindows } from './update-windows';

const BUSY_PAUSE_MS = 100;
const IDLE_PAUSE_MS = 300;

export const aggregator: Service = {
  name: 'aggregator',
  needs: [],
  run({ context: { ledger, config }, readiness, metrics }) {
    const aggregated = new Counter({
      name: 'trueup_entries_aggregated_total',
      help: 'Entries added to windows',
      registers: [metrics],
    });
    return readiness.repeat('aggregator', IDLE_PAUSE_MS, async () => {
      const entries = await updateWindows(ledger, config.windows.settle_after);
      aggregated.inc(entries);
      return entries > 0 ? BUSY_PAUSE_MS : IDLE_PAUSE_MS;
    });
  },
};
