export function percentile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.max(0, Math.ceil(sorted.length * share) - 1)] ?? NaN;
}

export const median = (values: number[]): number => percentile(values, 0.5);

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');

/** The median, and the range where there is more than one value. */
export function spread(values: number[], decimals = 1): string {
  const format = (value: number) => value.toFixed(decimals);
  const range = ` (${format(Math.min(...values))}–${format(Math.max(...values))})`;
  return format(median(values)) + (values.length > 1 ? range : '');
}

/** As Markdown, so that a result can be pasted into a document. */
export function printTable(title: string, rows: Record<string, string>[]): void {
  const names = [...new Set(rows.flatMap(Object.keys))];
  const cells = [names, ...rows.map((row) => names.map((name) => row[name] ?? ''))];
  const widths = names.map((_, index) => Math.max(...cells.map((row) => row[index]?.length ?? 0)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const lines = cells.map(
    (row) => `| ${row.map((cell, index) => cell.padEnd(widths[index] ?? 0)).join(' | ')} |`,
  );
  console.log(`\n## ${title}\n\n${lines.join('\n')}`);
}
