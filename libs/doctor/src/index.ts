export {
  type CheckName,
  type CheckResult,
  diagnose,
  type Diagnosis,
  failedCheck,
} from './checks/diagnose';
export { formatBytes } from './format-bytes';
export type { Part } from './status/part';
export { pipelineStatus, type PipelineStatus } from './status/pipeline-status';
