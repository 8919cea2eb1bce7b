export { findReport, REPORTS } from './registry';
export { layOutResult, resultAsCsv } from './render-result';
export {
  BadReportRequest,
  type Column,
  type ColumnKind,
  NotMapped,
  type Part,
  type Report,
} from './report';
export { type ReportResult, runReport } from './run-report';
