export { NULL_REASONS, SCHEMA_REASONS } from './arrivals';
export { findFlood } from './find-flood';
export { addWriteCounts, emptyWriteCounts, type WriteCounts } from './write-counts';
export { writeBatch, type WriteOptions, type Written } from './write-batch';
