import { isDeepStrictEqual } from 'node:util';
import type { StoredRow } from '@trueup/decide';
import { type TableMapping, tableOf } from '@trueup/mapping';
import type { Connection } from '@trueup/postgres';
import { lockRows, mappingChanged, type RowAddress, type StoredSource } from '@trueup/store';

export type RowLookup = (address: RowAddress) => StoredRow | undefined;

/** The ledger's tables, as one transaction finds them. */
export class StoredTables {
  private readonly checked = new Map<TableMapping, StoredSource>();
  private readonly mappings = new Map<number, TableMapping>();

  constructor(
    private readonly tx: Connection,
    private readonly sources: Map<string, StoredSource>,
  ) {}

  /** Checked in every transaction, since a restatement may have overtaken this process. */
  of(mapping: TableMapping): StoredSource {
    const known = this.checked.get(mapping);
    if (known) return known;
    const stored = this.named(mapping.name);
    if (!isDeepStrictEqual(stored.meaning, mapping.meaning)) throw mappingChanged([mapping.name]);
    this.checked.set(mapping, stored);
    return stored;
  }

  named(name: string): StoredSource {
    const stored = this.sources.get(name);
    if (!stored) throw mappingChanged([name]);
    return stored;
  }

  addressOf({ source, key }: { source: TableMapping; key: string }): RowAddress {
    return { sourceId: this.of(source).id, key };
  }

  /** The mapping that a table's rows were posted under, for deciding one of them again. */
  mappingOf(sourceId: number): TableMapping | undefined {
    if (this.mappings.size === 0) {
      for (const { id, name, meaning } of this.sources.values())
        this.mappings.set(id, { name, table: tableOf(name), meaning, hints: { types: {} } });
    }
    return this.mappings.get(sourceId);
  }

  async lock(addresses: RowAddress[]): Promise<RowLookup> {
    const found = addresses.length > 0 ? await lockRows(this.tx, addresses) : [];
    if (found.length === 0) return () => undefined;
    const rows = new Map(found.map(({ sourceId, key, row }) => [`${sourceId} ${key}`, row]));
    return ({ sourceId, key }) => rows.get(`${sourceId} ${key}`);
  }
}
