import {
  columnsOfParent,
  columnUses,
  isPassedOn,
  parentColumn,
  type TableMapping,
  type TableMeaning,
} from '@trueup/mapping';

const MARKS = ['personal', 'cards'] as const;
type Mark = (typeof MARKS)[number];

function addMark(meaning: TableMeaning, mark: Mark, column: string): void {
  meaning[mark] = [...new Set([...(meaning[mark] ?? []), column])].sort();
}

/** A column that a child inherits is marked in the parent and in every child, whichever names it. */
export function spreadPrivacy(mappings: TableMapping[]): void {
  const meaningOf = (table: string) => mappings.find(({ name }) => name === table)?.meaning;
  for (const mark of MARKS) {
    for (const { meaning } of mappings) {
      for (const name of meaning[mark] ?? []) {
        const inherited = parentColumn(meaning, name);
        const parentMeaning = inherited && meaningOf(inherited.parent.table);
        if (parentMeaning) addMark(parentMeaning, mark, inherited.column);
      }
    }
    for (const { meaning } of mappings) {
      for (const parent of meaning.parents ?? []) {
        const marked = meaningOf(parent.table)?.[mark] ?? [];
        for (const column of columnsOfParent(meaning, parent)) {
          if (marked.includes(column)) addMark(meaning, mark, `${parent.name}.${column}`);
        }
      }
    }
  }
}

/** Why the columns that a table marks cannot be hashed or cut, each with the mark that names it. */
export function* privacyFaults(
  { name, meaning }: TableMapping,
  mappings: TableMapping[],
): Generator<[Mark, string]> {
  const meanings = new Map(mappings.map((mapping) => [mapping.name, mapping]));
  for (const mark of MARKS) {
    for (const marked of meaning[mark] ?? []) {
      const inherited = parentColumn(meaning, marked);
      const [table, column] = inherited
        ? [inherited.parent.table, inherited.column]
        : [name, marked];
      const uses = columnUses(table, meanings);
      const exact = uses.get(column)?.find((use) => !isPassedOn(use));
      // A slip here would leave the column that was meant in the clear.
      const meant = [...uses].find(([other, ofOther]) =>
        [other, ...ofOther.map(({ attribute }) => attribute)].some(
          (one) => one?.toLowerCase() === column.toLowerCase(),
        ),
      );
      if (exact) {
        const setting = [exact.setting, exact.attribute ?? []].flat().join('.');
        yield [
          mark,
          `names ${marked}, which is needed as it is for "${setting}" of ${exact.table}. Map another column there, such as an id, or do not mark this one.`,
        ];
      } else if (!uses.has(column) && meant) {
        yield [mark, `names ${marked}, which is not a mapped column. Write ${meant[0]}.`];
      } else if (mark === 'cards' && meaning.personal?.includes(marked)) {
        yield [mark, `names ${marked}, which is also personal. Mark it as one or the other.`];
      }
    }
  }
}
