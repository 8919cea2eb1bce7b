import { type Pace, runFollower } from '@trueup/followers';
import type { Service } from '@trueup/host';
import { syncOnSchedule } from '@trueup/rates';
import { Counter } from 'prom-client';
import { SPEND_FOLLOWER, updateSpend } from './customer-spend';
import { updateWindows, WINDOWS_FOLLOWER } from './update-windows';

const WINDOWS_PACE: Pace = { pauseMs: 300, backlog: { size: 1, pauseMs: 100 } };
/** Slow, so that a busy customer's row is written once for many entries. */
const SPEND_PACE: Pace = { pauseMs: 10_000, yieldsToWriters: true };

export const aggregator: Service = {
  name: 'aggregator',
  needs: [],
  async run(host) {
    const { ledger, config } = host.context;
    const aggregated = new Counter({
      name: 'trueup_entries_aggregated_total',
      help: 'Entries added to windows',
      registers: [host.metrics],
    });
    const windows = runFollower(host, { name: WINDOWS_FOLLOWER, pace: WINDOWS_PACE }, async () => {
      const entries = await updateWindows(ledger, config.windows.settle_after);
      aggregated.inc(entries);
      return entries;
    });
    const spend = runFollower(host, { name: SPEND_FOLLOWER, pace: SPEND_PACE }, () =>
      updateSpend(ledger),
    );
    await Promise.all([windows, spend, syncOnSchedule(host)]);
  },
};
