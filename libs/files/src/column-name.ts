/** A name without its letter case, spaces and punctuation: "Customer ID " is `customer_id`. */
export const looseName = (name: string): string =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_.\-"\p{Cf}]/gu, '');

/** Where `wanted` stands among `names`: as it is spelt or, failing that, loosely. */
export function placesOf(wanted: string, names: readonly string[]): number[] {
  const placesBy = (spell: (name: string) => string) =>
    names.flatMap((name, place) => (spell(name) === spell(wanted) ? [place] : []));
  const exact = placesBy((name) => name);
  return exact.length > 0 ? exact : placesBy(looseName);
}
