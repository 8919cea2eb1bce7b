import type { Random } from './random';

const HOUR_MS = 3_600_000;
/** From Sunday, in UTC. */
const WEEKDAY_WEIGHTS = [4, 11, 12, 12, 11, 10, 5];

/**
 * Spreads events over a period, in order, by a weekly and a daily rhythm. The count is given, not
 * drawn, so the business is the same whichever weekday the period begins on.
 */
export function* historyTimes(
  random: Random,
  period: { fromMs: number; toMs: number },
  count: number,
): Generator<number> {
  const hours = [];
  for (let startMs = period.fromMs; startMs < period.toMs; startMs += HOUR_MS) {
    hours.push({ startMs, weight: busyness(new Date(startMs)) });
  }
  const totalWeight = hours.reduce((sum, { weight }) => sum + weight, 0);

  let weightSoFar = 0;
  let placed = 0;
  for (const { startMs, weight } of hours) {
    weightSoFar += weight;
    const due = Math.ceil((count * weightSoFar) / totalWeight) - placed;
    const lastMs = Math.min(startMs + HOUR_MS, period.toMs) - 1;
    const timesMs = Array.from({ length: due }, () => random.between(startMs, lastMs));
    yield* timesMs.sort((a, b) => a - b);
    placed += due;
  }
}

function busyness(time: Date): number {
  const isDaytime = time.getUTCHours() >= 7 && time.getUTCHours() < 20;
  return (WEEKDAY_WEIGHTS[time.getUTCDay()] ?? 0) * (isDaytime ? 3 : 1);
}
