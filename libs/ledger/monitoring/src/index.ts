export { ledgerHooks } from './ledger-hooks';
export { readFollowerLags, readHealth } from './read-health';
