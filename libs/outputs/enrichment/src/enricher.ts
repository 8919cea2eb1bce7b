import { type Pace, runFollower, Schedule } from '@trueup/followers';
import type { Service } from '@trueup/host';
import { Counter } from 'prom-client';
import { completeEntries, ENRICHER } from './amend-entries';
import { enrichStep } from './enrich-history';

const PACE: Pace = { pauseMs: 500, backlog: { size: 5_000, pauseMs: 0 }, yieldsToWriters: true };
/** Context may never come, so any number of entries may be waiting for it. */
const COMPLETION_PACE: Pace = { pauseMs: 1_000, pauseFactor: 10 };

export const enricher: Service = {
  name: ENRICHER,
  needs: [],
  run(host) {
    const { ledger } = host.context;
    const enriched = new Counter({
      name: 'trueup_entries_enriched_total',
      help: 'Versions of enriched entries: the first, or one amended since',
      labelNames: ['version'],
      registers: [host.metrics],
    });
    const completion = new Schedule(ledger, COMPLETION_PACE);
    const complete = async () => {
      const completed = await completeEntries(ledger);
      enriched.inc({ version: 'amended' }, completed);
      return completed;
    };

    return runFollower(host, { name: ENRICHER, pace: PACE }, async () => {
      await completion.runIfDue(complete);
      const { added, amended } = await enrichStep(ledger);
      enriched.inc({ version: 'first' }, added);
      enriched.inc({ version: 'amended' }, amended);
      return added;
    });
  },
};
