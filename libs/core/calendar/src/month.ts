import { addDays, type DayRange, isAcceptedDay } from './day';

/** YYYY-MM, in the accepted years. */
export const isMonth = (text: string): boolean => isAcceptedDay(`${text}-01`);

export function daysOfMonth(month: string): DayRange {
  const nextMonth = addDays(`${month}-01`, 31).slice(0, 7);
  return { from: `${month}-01`, to: addDays(`${nextMonth}-01`, -1) };
}

/** The month that these days make up exactly, if they do. */
export function monthOf({ from, to }: DayRange): string | undefined {
  const month = from.slice(0, 7);
  const whole = daysOfMonth(month);
  return from === whole.from && to === whole.to ? month : undefined;
}
