import type { LedgerHooks } from '@trueup/host';
import { adoptMapping } from '@trueup/store';
import { readHealth } from './read-health';

/** What every process that runs services does with the ledger's tables. */
export const ledgerHooks: LedgerHooks = {
  async onStart({ ledger, config }, services) {
    await adoptMapping(ledger, config);
    await ledger.query('INSERT INTO services SELECT unnest($1::text[]) ON CONFLICT DO NOTHING', [
      services,
    ]);
  },
  readHealth: ({ ledger, config }) => readHealth(ledger, config),
};
