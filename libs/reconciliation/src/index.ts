export { describeBreach, describeSides } from './describe-run';
export { NotCaughtUp, waitAtFence } from './fence/wait-at-fence';
export { acceptIncident } from './incident';
export { reconcile, type Reconciliation } from './reconcile';
export type { Breach, Finding, Run, Status, Total } from './report';
export { latestRuns } from './runs';
export { reconciler } from './schedule/reconciler';
export { Scope } from './compare/scope';
export { sourcePostings } from './compare/source-postings';
