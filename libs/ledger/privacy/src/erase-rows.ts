import { type Fields, splitKey } from '@trueup/mapping';
import { type Connection, queryPages } from '@trueup/postgres';
import type { StoredSource } from '@trueup/store';
import type { Privacy } from './privacy';
import { reviseRows } from './revise-rows';

/** Takes the attributes out of a customer's stored rows, and says which rows are theirs. */
export async function eraseRows(
  tx: Connection,
  privacy: Privacy,
  customerId: string,
): Promise<{ keysByTable: Map<string, Set<string>>; changed: number }> {
  const keysByTable = new Map<string, Set<string>>();
  let changed = 0;
  for (const source of privacy.sources.values()) {
    const policy = privacy.policyOf(source.name);
    if (!policy.isErasable) continue;
    const erase = (fields: Fields) => ({ ...fields, ...policy.erasedIn(fields) });
    const theirs = new Set<string>();
    for await (const keys of keysOf(tx, privacy, source, customerId)) {
      for (const key of keys) theirs.add(key);
      changed += await reviseRows(tx, source, keys, erase);
    }
    if (theirs.size > 0) keysByTable.set(source.name, theirs);
  }
  return { keysByTable, changed };
}

/** Also of rows that post nothing, and so have the customer only among their values. */
async function* keysOf(
  tx: Connection,
  privacy: Privacy,
  source: StoredSource,
  customerId: string,
): AsyncGenerator<string[]> {
  const { owner } = privacy.policyOf(source.name);
  const values = owner && splitKey(customerId, owner.columns.length);
  if (!values) return;
  const pages = queryPages<{ key: string }>(
    tx,
    `SELECT source_key AS key FROM source_rows
     WHERE source_id = $1 AND (customer_id = $2 OR customer_id IS NULL AND $3::text[] =
       ARRAY(SELECT coalesce(fields ->> name, $5) FROM unnest($4::text[]) name))`,
    [source.id, customerId, values, owner.columns, owner.default],
  );
  for await (const page of pages) yield page.map(({ key }) => key);
}
