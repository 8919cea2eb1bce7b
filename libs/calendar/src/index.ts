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
export { EPOCH_UNITS, inferUnit, plausibleCounts, spellEpoch, type TimeUnit } from './epoch';
export { type Instant, parseInstant } from './instant';
export { isTimeZone } from './zone';
