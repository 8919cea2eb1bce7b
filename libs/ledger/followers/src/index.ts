export { customerTotals, ONE_ENTRY } from './customer-totals';
export { type Feed, headOf, HISTORY, nextStep, readHead, type Span, type Step } from './feed';
export { asFollower, catchUp, followStep, moveFollower, readFollower } from './follower';
export { commitOrder, END_OF_HISTORY, entriesBetween, entriesThrough } from './history-sql';
export type { Pace } from './pace';
export { runFollower } from './run-follower';
export { Schedule } from './schedule';
