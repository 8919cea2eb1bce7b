export { FEEDS } from './feeds';
export type { Quote } from './quote';
export type { Notation } from './read-rate-csv';
export { readRateFile } from './read-rate-file';
export { entriesRevalued, isRevalued, pendingRevaluations, REVALUATIONS } from './revaluations';
export { type SavedQuotes, saveQuotes } from './save-quotes';
export { syncOnSchedule } from './sync-on-schedule';
export { type SyncOptions, syncRates } from './sync-rates';
