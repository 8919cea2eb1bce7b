export { addDays, businessDay, type DayRange, isDay, recentDays } from './day';
export { EPOCH_UNITS, inferUnit, plausibleCounts, spellEpoch, type TimeUnit } from './epoch';
export { FIRST_YEAR, type Instant, LAST_YEAR, parseInstant } from './instant';
export { isTimeZone } from './zone';
