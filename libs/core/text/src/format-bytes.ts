const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** In the units of Postgres's own settings, which are powers of 1024. */
export function formatBytes(bytes: string | number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, Number(bytes))) / 10));
  return `${(Number(bytes) / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${UNITS[power] ?? ''}`;
}
