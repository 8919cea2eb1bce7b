export { EventDecoder } from './event-decoder';
export { findFlood } from './find-flood';
export { ingest, type IngestSummary } from './ingest/ingest';
export { routeByTable } from './ingest/route-by-table';
export { projector } from './projector/projector';
export { lagOf, pipelineTopics, sourceTopics, surveyStream } from './projector/stream-survey';
export { addTally, emptyTally, type Tally } from './tally';
export { writeBatch, type Written } from './write-batch';
