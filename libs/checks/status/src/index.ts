export { othersSlots, ownsConnector, readsOthers, slotNames } from './feeding';
export type { Part } from './part';
export { pipelineStatus, type PipelineStatus } from './pipeline-status';
