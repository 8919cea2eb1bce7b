export { importFiles, type ImportOptions } from './import-files';
export type { ImportSummary } from './import-summary';
