import { type Column, hasNulls, holdsIdentity, type Link, type Shape, type Table } from './catalog';

const MAX_STEPS = 3;
const MAX_PATHS = 200;

/** A column of a table, or of the parent row that `path` leads to from it. */
export interface Reference {
  table: Table;
  column: Column;
  path: Link[];
}

/** The table itself, and then the parents that a mapping could read from, nearest first. */
export function ancestry(table: Table): { table: Table; path: Link[] }[] {
  const found = [{ table, path: [] as Link[] }];
  for (const { table: child, path } of found) {
    if (path.length === MAX_STEPS || found.length >= MAX_PATHS) break;
    for (const link of child.links) {
      const { parent } = link;
      const isStreamed = !parent.obstacle && holdsIdentity(link);
      const isCycle = parent === table || path.some((step) => step.parent === parent);
      if (isStreamed && !isCycle) found.push({ table: parent, path: [...path, link] });
    }
  }
  return found;
}

/** Every column within reach that a mapping can read. */
export const referencesFrom = (start: Table): Reference[] =>
  ancestry(start).flatMap(({ table, path }) =>
    table.columns.filter(({ type }) => type).map((column) => ({ table, column, path })),
  );

/** Whether some sampled row has no parent along the path. `shapes` are the first table's. */
export const hasGaps = (shapes: Shape[], path: Link[]): boolean =>
  path.some(({ via }, step) => hasNulls(path[step - 1]?.parent.shapes ?? shapes, via));
