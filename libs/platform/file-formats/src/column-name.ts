/** A name without its letter case, spaces and punctuation: "Customer ID " is `customer_id`. */
export const looseName = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_.\-"\p{Cf}]/gu, '');

/** Where `wanted` stands among `names`: as it is written or, failing that, loosely. */
export function placesOf(wanted: string, names: readonly string[]): number[] {
  const placesBy = (format: (name: string) => string) =>
    names.flatMap((name, place) => (format(name) === format(wanted) ? [place] : []));
  const exact = placesBy((name) => name);
  return exact.length > 0 ? exact : placesBy(looseName);
}
