import { addDays, type DayRange } from '@trueup/calendar';
import { type Amount, shiftPoint } from '@trueup/money';
import type { Quote } from '@trueup/rates';
import { DAY_MS } from './model/business-event';
import { CURRENCIES } from './model/currencies';
import { Random } from './model/random';

const SOURCE = 'made up for the demo';
const SWING_DAYS = 60;

/** A quote for each weekday, near the demo's price list. A day's rate is the same whenever asked. */
export function madeUpRates(seed: number, { from, to }: DayRange): Quote[] {
  const quotes: Quote[] = [];
  for (let day = from; day <= to; day = addDays(day, 1)) {
    if (new Date(day).getUTCDay() % 6 === 0) continue;
    const random = new Random(seed, `rates ${day}`);
    for (const [quote, { decimals, minorPerDollar }] of Object.entries(CURRENCIES)) {
      if (quote === 'USD') continue;
      const phase = (Date.parse(day) / DAY_MS + Number(minorPerDollar)) % (2 * SWING_DAYS);
      const basisPoints = 9_850 + 5 * Math.abs(phase - SWING_DAYS) + random.between(-20, 20);
      const rate = shiftPoint(String(minorPerDollar * BigInt(basisPoints)) as Amount, decimals + 4);
      quotes.push({ day, base: 'USD', quote, rate, source: SOURCE });
    }
  }
  return quotes;
}
