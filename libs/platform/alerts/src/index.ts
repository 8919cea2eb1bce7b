export { type Acceptance, AlertStore } from './alert-store';
export type { Alert, Cause } from './alert';
export { channelsOf } from './channels';
export { describeAlerts } from './describe-alerts';
export { LedgerAlarm } from './ledger-alarm';
export { type Delivery, Outbox } from './outbox';
export { lsnReset, slotLost } from './source-alerts';
