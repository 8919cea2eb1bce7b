export { Pace, Throttle } from './follower-pace';
export {
  asFollower,
  commitOrder,
  END_OF_HISTORY,
  entriesBetween,
  entriesThrough,
  followHistory,
  followStep,
  moveFollower,
  nextStep,
  readFollower,
  readHead,
  type Step,
} from './follower';
