const NANOS_IN = {
  days: 86_400_000_000_000n,
  seconds: 1_000_000_000n,
  milliseconds: 1_000_000n,
  microseconds: 1_000n,
  nanoseconds: 1n,
};

export type TimeUnit = keyof typeof NANOS_IN;

/** The units that an integer column may count in. */
export const EPOCH_UNITS = ['seconds', 'milliseconds', 'microseconds', 'nanoseconds'] as const;

const nanosAt = (year: number) => BigInt(Date.UTC(year, 0)) * NANOS_IN.milliseconds;
const [FIRST_FORMATTABLE, END_OF_FORMATTABLE] = [nanosAt(1000), nanosAt(10_000)];

// Narrow on purpose: the typo year 20261 in microseconds is 1988 in nanoseconds.
const [FIRST_PLAUSIBLE, END_OF_PLAUSIBLE] = [nanosAt(1990), nanosAt(2100)];

/** The counts since 1970 that fall in a plausible year. No two units' ranges overlap. */
export function plausibleCounts(unit: TimeUnit): { least: bigint; below: bigint } {
  return { least: FIRST_PLAUSIBLE / NANOS_IN[unit], below: END_OF_PLAUSIBLE / NANOS_IN[unit] };
}

export function inferUnit(count: bigint, units: readonly TimeUnit[]): TimeUnit | undefined {
  return units.find((unit) => {
    const nanos = count * NANOS_IN[unit];
    return nanos >= FIRST_PLAUSIBLE && nanos < END_OF_PLAUSIBLE;
  });
}

/** A count since 1970 as an ISO time with no zone. Undefined unless its year has four digits. */
export function formatEpoch(count: bigint, unit: TimeUnit): string | undefined {
  const nanos = count * NANOS_IN[unit];
  if (nanos < FIRST_FORMATTABLE || nanos >= END_OF_FORMATTABLE) return undefined;
  const belowMs = ((nanos % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const toMs = new Date(Number((nanos - belowMs) / 1_000_000n)).toISOString().slice(0, -1);
  return toMs + (belowMs / 1_000n).toString().padStart(3, '0');
}
