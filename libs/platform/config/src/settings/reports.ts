import { amount, durationMs, group, mapOf, percent } from '../setting-types';
import { matching } from './matching';

const MAX_SEGMENTS = 20;

export const reportSettings = group({
  /** The spend that each segment is over, in the reporting currency. */
  segments: mapOf(
    matching(/^\P{Cc}{1,40}$/u, 'a name of up to 40 characters'),
    amount,
    '{VIP: 1000, Premium: 500}',
  )
    .refine(
      (named) => Object.keys(named).length <= MAX_SEGMENTS,
      `names more than ${MAX_SEGMENTS}.`,
    )
    .refine(
      (named) => !('New' in named),
      'names New, which is for all below the others. Leave it out.',
    )
    .prefault({ VIP: '1000', Premium: '500', Regular: '100' }),
  targets: group({
    pass_rate: percent.prefault('99.5%'),
    duplicate_rate: percent.prefault('0.1%'),
    null_rate: percent.prefault('0.5%'),
    schema_failure_rate: percent.prefault('0.01%'),
    lag: durationMs(1, 7).prefault('5m'),
  }).prefault({}),
}).prefault({});
