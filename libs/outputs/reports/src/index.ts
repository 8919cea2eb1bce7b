export { explain, type Explanation, parseMoment, type Subject } from './explain/explain';
export { describeOrigin } from './reconciliation/in-words';
export { layOutReport } from './reconciliation/lay-out-report';
export { reconciliationReport } from './reconciliation/reconciliation-report';
export { reportAsCsv } from './reconciliation/report-as-csv';
export { findReport, REPORTS } from './registry';
export { layOutResult, resultAsCsv } from './render-result';
export { BadReportRequest, type ColumnKind, type Part, type Report } from './report';
export { type ReportResult, runReport } from './run-report';
