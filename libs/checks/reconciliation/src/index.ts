export { areBalancesProven } from './compare/balance-checkpoint';
export { describeBreach, describeSides } from './describe-run';
export { acceptIncident } from './incident';
export { reconcile, type Reconciliation } from './reconcile';
export type { Breach, Finding, Run, Status, Total } from './report';
export { latestRuns } from './runs';
export { reconciler } from './schedule/reconciler';
export { NotCaughtUp, type WaitOptions, waitAtFence } from './wait-at-fence';
