export { Context } from './context';
export { absentUntilSet } from './monitoring/absent-until-set';
export { AGGREGATOR, type FollowerLag, type Health } from './monitoring/health';
export { overdueAfterMs, Watchdog } from './monitoring/watchdog';
export { LEDGER_CHECK } from './probe-ledger';
export { Readiness } from './readiness';
export { runServices } from './run-services';
export type { LedgerHooks, Service, ServiceHost } from './service';
export type { Site } from './status-server';
