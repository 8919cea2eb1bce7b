export { Context } from './context';
export { absentUntilSet } from './monitoring/absent-until-set';
export { AGGREGATOR, type FollowerLag, type Health } from './monitoring/health';
export { overdueAfterMs, Watchdog } from './monitoring/watchdog';
export { Readiness } from './readiness';
export { LEDGER_CHECK, runServices } from './run-services';
export type { LedgerHooks, Service, ServiceHost } from './service';
export type { Site } from './status-server';
