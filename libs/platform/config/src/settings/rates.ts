import { durationMs, group, oneOf, parsed } from '../setting-types';
import { matching } from './matching';

const MAX_AGE_DAYS = 366;

const days = parsed((value) => {
  const count = Number(/^(\d{1,3}) ?d$/.exec(value)?.[1]);
  return count <= MAX_AGE_DAYS ? count : undefined;
}, `a number of days such as 7d, from 0d to ${MAX_AGE_DAYS}d`);

export const rateSettings = group({
  /** In days: how long a quote stands in for the days after it that have none. */
  max_age: days.prefault('7d'),
  /** Naming a feed, or its URL, puts `rates sync` on a schedule. */
  feed: oneOf(['ecb', 'frankfurter']).optional(),
  url: matching(/^https?:\/\/\S{1,500}$/, 'an http or https URL').optional(),
  every: durationMs(1, 7).prefault('1h'),
}).prefault({});
