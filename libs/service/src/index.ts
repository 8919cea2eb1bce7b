export { Context } from './context';
export type { Readiness } from './readiness';
export { LEDGER_CHECK, runServices, type Service, type ServiceHost } from './run-services';
export type { Site } from './status-server';
