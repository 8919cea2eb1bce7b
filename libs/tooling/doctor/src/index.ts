export {
  type CheckName,
  type CheckResult,
  diagnose,
  type Diagnosis,
  failedCheck,
} from './diagnose';
