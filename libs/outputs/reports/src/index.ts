export { explain, type Explanation, parseMoment, type Subject } from './explain/explain';
export { chosenDays } from './parameters';
export { describeOrigin } from './reconciliation/in-words';
export { findReport, REPORTS } from './registry';
export { type Format, FORMATS, renderReport } from './render-report';
export { BadReportRequest, type Report } from './report';
export { reconciliation } from './reports/reconciliation';
export { parseParameters, runReport } from './run-report';
export type { ColumnKind, ReportResult, TableDefinition } from './table-definition';
