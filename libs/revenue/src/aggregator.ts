import type { Service } from '@trueup/service';
import { readFollower } from '@trueup/store';
import { Counter, Gauge } from 'prom-client';
import { updateWindows, WINDOWS_FOLLOWER } from './update-windows';

const BUSY_PAUSE_MS = 100;
const IDLE_PAUSE_MS = 300;

export const aggregator: Service = {
  name: 'aggregator',
  needs: [],
  run({ context: { ledger, config }, readiness, metrics }) {
    const registers = [metrics];
    const aggregated = new Counter({
      name: 'trueup_entries_aggregated_total',
      help: 'Entries added to windows',
      registers,
    });
    const lag = new Gauge({
      name: 'trueup_follower_lag_batches',
      help: 'Batches of history that a follower has yet to read',
      labelNames: ['follower'],
      registers,
    });
    return readiness.repeat('aggregator', IDLE_PAUSE_MS, async () => {
      const { position, head } = await readFollower(ledger, WINDOWS_FOLLOWER);
      lag.set({ follower: WINDOWS_FOLLOWER }, Number(head - position));
      const entries = await updateWindows(ledger, config.windows.settle_after);
      aggregated.inc(entries);
      return entries > 0 ? BUSY_PAUSE_MS : IDLE_PAUSE_MS;
    });
  },
};
