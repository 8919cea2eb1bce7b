export {
  addDays,
  businessDay,
  type DayRange,
  EVERY_DAY,
  FIRST_YEAR,
  isAcceptedDay,
  isDay,
  LAST_YEAR,
  recentDays,
} from './day';
export { EPOCH_UNITS, inferUnit, plausibleCounts, formatEpoch, type TimeUnit } from './epoch';
export { type Instant, parseInstant } from './instant';
export { daysOfMonth, isMonth, monthOf } from './month';
export { isTimeZone } from './zone';
export { localTime } from './local-time';
