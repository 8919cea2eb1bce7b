export { type Feed, headOf, HISTORY, nextStep, readHead, type Span, type Step } from './feed';
export { asFollower, catchUp, followStep, moveFollower, readFollower } from './follower';
export { Pace, Throttle } from './follower-pace';
export { commitOrder, END_OF_HISTORY, entriesBetween, entriesThrough } from './history-sql';
