export type { Alert, Cause } from './alert';
export { type Acceptance, AlertBook, type StoredAlert } from './alert-book';
export { channelsOf } from './channels';
export { describeAlerts } from './describe-alerts';
export { LedgerAlarm } from './ledger-alarm';
export { type Delivery, Outbox } from './outbox';
export { lsnReset, slotLost } from './source-alerts';
