const clocks = new Map<string, Intl.DateTimeFormat>();

/** The wall-clock time in a zone, as 2026-03-01 09:30:00, which is how Sweden writes it. */
export function localTime(time: string, timeZone: string): string {
  const clock =
    clocks.get(timeZone) ??
    new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  clocks.set(timeZone, clock);
  return clock.format(Date.parse(time));
}
