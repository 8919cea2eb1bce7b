import type { Alert } from './alert';

// Both the stream and the source's own catalog can show these, so two services raise them.

export const slotLost = (evidence: string): Alert => ({
  cause: 'slot_lost',
  summary: `${evidence}: its replication slot or its offset was lost. Rows deleted meanwhile are still in the ledger.`,
  details: {},
  nextStep:
    'Once the connector runs again: trueup reconcile --all --repair. If it does not: trueup resync',
});

export const lsnReset = (evidence: string): Alert => ({
  cause: 'lsn_reset',
  summary: `${evidence}: the source has moved or was restored, and its new changes may pass for replays.`,
  details: {},
  nextStep: 'trueup resync',
});
