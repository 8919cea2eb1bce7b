import type { Change, LedgerInput } from '@trueup/decide';
import { inheritedColumns, joinParent, parentKey } from '@trueup/mapping';
import type { Connection } from '@trueup/postgres';
import { childPages, insertLinks, type RowLink } from '@trueup/store';
import type { RowLookup, StoredTables } from './stored-tables';

export function isParentOrChild(input: LedgerInput): boolean {
  if (input.action === 'unusable') return false;
  const { meaning } = input.source;
  return meaning.parents !== undefined || inheritedColumns(meaning) !== undefined;
}

/** These changes with what they read from their parents, which are told that they have them. */
export async function withParents(
  tx: Connection,
  tables: StoredTables,
  changes: Change[],
  stored: RowLookup,
): Promise<Change[]> {
  const joined = [...changes];
  const children = changes.flatMap((change, place) => {
    const { source, action, fields } = change;
    if (!source.meaning.parents || !fields || action === 'delete' || action === 'truncate')
      return [];
    const address = tables.addressOf(change);
    const child = { ...change, fields: { ...fields } };
    joined[place] = child;
    return [{ child, address, known: { ...stored(address)?.fields, ...fields } }];
  });

  const links: RowLink[] = [];
  // A parent at a time, since one may be reached through the one before it.
  for (let step = 0; ; step++) {
    const wanted = children.flatMap((one) => {
      const parent = one.child.source.meaning.parents?.[step];
      if (!parent) return [];
      const key = parentKey(parent, one.known);
      const at = key === undefined ? undefined : { sourceId: tables.named(parent.table).id, key };
      return [{ ...one, parent, at }];
    });
    if (wanted.length === 0) break;

    const parentRow = await tables.lock(wanted.flatMap(({ at }) => at ?? []));
    for (const { child, address, known, parent, at } of wanted) {
      const row = at && parentRow(at);
      const live = row?.isDeleted ? undefined : row?.fields;
      const read = joinParent(child.source.meaning, parent, known, live);
      Object.assign(known, read);
      Object.assign(child.fields, read);
      if (at) links.push({ ...address, parent: at });
    }
  }
  await insertLinks(tx, links);
  return joined;
}

/** A re-evaluation for each child of these changed rows, a page at a time. */
export async function* reevaluateChildren(
  tx: Connection,
  tables: StoredTables,
  ofParents: Change[],
): AsyncGenerator<Change[]> {
  if (ofParents.length === 0) return;
  const parents = ofParents.map((change) => tables.addressOf(change));
  for await (const page of childPages(tx, parents)) {
    const stored = await tables.lock(page);
    yield page.flatMap((child): Change[] => {
      const [row, source] = [stored(child), tables.mappingOf(child.sourceId)];
      const parent = ofParents[child.place];
      if (!row || row.isDeleted || !source || !parent) return [];
      return [
        {
          action: 'retry',
          source,
          key: child.key,
          fields: {},
          revision: row.revision,
          cause: parent.action === 'retry' ? undefined : parent,
          message: { origin: parent.message.origin, key: null, value: null },
        },
      ];
    });
  }
}
