import { Pace, Throttle } from '@trueup/followers';
import type { Service } from '@trueup/host';
import { Counter } from 'prom-client';
import { completeEntries, ENRICHER } from './amend-entries';
import { enrichStep } from './enrich-history';

const PAUSE_MS = 500;
/** A step this large has left more behind it. */
const BACKLOG_ENTRIES = 5_000;

export const enricher: Service = {
  name: ENRICHER,
  needs: [],
  run({ context: { ledger }, readiness, metrics }) {
    const enriched = new Counter({
      name: 'trueup_entries_enriched_total',
      help: 'Versions of enriched entries: the first, or one amended since',
      labelNames: ['version'],
      registers: [metrics],
    });
    const throttle = new Throttle(ledger);
    // Context may never come, so any number of entries may be waiting for it.
    const completion = new Pace({ leastMs: 1_000, timesTheWork: 10 });

    return readiness.repeat(ENRICHER, PAUSE_MS, async () => {
      if (await throttle.mustYield()) return PAUSE_MS;
      const completed = completion.isDue ? await completion.run(() => completeEntries(ledger)) : 0;
      const { added, amended } = await enrichStep(ledger);
      enriched.inc({ version: 'first' }, added);
      enriched.inc({ version: 'amended' }, amended + completed);
      return added >= BACKLOG_ENTRIES ? 0 : PAUSE_MS;
    });
  },
};
