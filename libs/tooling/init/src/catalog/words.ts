function singular(word: string): string {
  if (/(ss|us|is)$/.test(word) || word.length < 4) return word;
  return word.replace(/ies$/, 'y').replace(/(x|ss|us|ch|sh)es$|s$/, '$1');
}

/** A name's words, in lower case and singular, whether it is snake_case, camelCase or PascalCase. */
export const wordsOf = (name: string): string[] =>
  name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean)
    .map(singular);

/** The same for invoice_lines, InvoiceLine and invoiceline, since some tools drop the word breaks. */
export const stemOf = (name: string): string => wordsOf(name).join('');

/** A pattern for any of these words. `shape` puts them in place of its `%`. */
export const anyOf = (words: string, shape = '^%$'): RegExp =>
  new RegExp(shape.replace('%', `(?:${words.trim().split(/\s+/).join('|')})`));

/** What a column such as invoice_id, InvoiceNo or plain `invoice` refers to. */
export const referentOf = (column: string): string =>
  stemOf(column).replace(/(?<=.)(?<!pa|vo)(uuid|guid|id|ref|number|no|code|key|fk)$/, '');

/** The item with the lowest ranks, compared in turn. The first of them wins a tie. */
export function best<Item>(items: Item[], ranks: (item: Item) => (number | boolean)[]) {
  const ranked = items.map((item) => ({ item, ranks: ranks(item).map(Number) }));
  ranked.sort((a, b) => a.ranks.map((rank, at) => rank - (b.ranks[at] ?? 0)).find(Boolean) ?? 0);
  return ranked.at(0)?.item;
}
