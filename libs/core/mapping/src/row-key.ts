/** Keeps an id within what a B-tree entry can hold. */
export const MAX_ID_BYTES = 2_000;

export const fitsIndex = (id: string): boolean =>
  id.length * 3 <= MAX_ID_BYTES || Buffer.byteLength(id) <= MAX_ID_BYTES;

/** A row's `source_key`: the value itself for one column, a JSON array of texts for several. */
export function joinKey(values: string[]): string {
  return values.length === 1 ? (values[0] ?? '') : JSON.stringify(values);
}

export function splitKey(key: string, columns: number): string[] | undefined {
  if (columns === 1) return [key];
  try {
    const values: unknown = JSON.parse(key);
    return Array.isArray(values) && values.length === columns ? values.map(String) : undefined;
  } catch {
    return undefined;
  }
}
