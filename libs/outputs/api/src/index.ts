export type * from './shapes/customers';
export type * from './shapes/incidents';
export type * from './shapes/pipeline';
export type * from './shapes/reconciliation';
export { api } from './api';
export type { ReportDefinition, ReportList } from './shapes/reports';
export type { Problem } from './shapes/values';
