import { addDays, type DayRange, isDay } from '@trueup/calendar';
import { usePipeline } from '../shell/pipeline-context';
import { useFilters } from './use-address';

/** The days in the address, or else the last `count` up to where the data ends. */
export function useDays(count: number): DayRange {
  const [{ from = '', to = '' }] = useFilters();
  const { last_day, today } = usePipeline();
  const last = isDay(to) ? to : (last_day ?? today);
  return { from: isDay(from) ? from : addDays(last, 1 - count), to: last };
}
