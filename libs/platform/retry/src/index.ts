export { withDeadline } from './deadline';
export { backoffMs, retry, sleep } from './retry';
