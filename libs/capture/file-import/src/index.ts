export { importFiles } from './import-files';
export type { ImportSummary } from './import-summary';
export { ingest, type IngestSummary } from './ingest/ingest';
