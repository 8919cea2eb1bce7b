export {
  entriesRevalued,
  isRevalued,
  markRevalued,
  type PendingRevaluations,
  pendingRevaluations,
} from './revaluations';
