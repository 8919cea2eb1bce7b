export { EventDecoder } from './event-decoder';
export { projector } from './projector';
export { routeByTable } from './route-by-table';
export { lagOf, pipelineTopics, sourceTopics, surveyStream } from './stream-survey';
