export { countEvents, type EventCounts, readEventCounts } from './event-counts';
export { absentUntilSet } from './absent-until-set';
export { ledgerGauges } from './ledger-gauges';
export {
  type FollowerLag,
  readFollowerLags,
  readVitals,
  recordServices,
  type Vitals,
} from './vitals';
export { overdueAfterMs, Watchdog } from './watchdog';
