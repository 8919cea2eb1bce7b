import { addDays, type DayRange } from '@trueup/calendar';

export const monthOf = (day: string): string => day.slice(0, 7);
export const monthBefore = (month: string): string => monthOf(addDays(`${month}-01`, -1));
export const monthAfter = (month: string): string => monthOf(addDays(`${month}-01`, 31));

export const daysOf = (month: string): DayRange => ({
  from: `${month}-01`,
  to: addDays(`${monthAfter(month)}-01`, -1),
});
