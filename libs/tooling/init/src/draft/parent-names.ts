import { isDeepStrictEqual } from 'node:util';
import type { Reference } from '../catalog/ancestry';
import type { Link } from '../catalog/catalog';
import { wordsOf } from '../catalog/words';

interface ParentSetting {
  table: string;
  via: string | string[];
  key?: string | string[];
}

/** Collects a source's `parents` from the columns that its settings refer to. */
export class ParentNames {
  readonly settings = new Map<string, ParentSetting>();

  /** The column as a setting writes it, such as invoice.customer_id. */
  refer({ path, column }: Pick<Reference, 'path' | 'column'>): string {
    return path.reduce((prefix, link) => `${this.name(prefix, link)}.`, '') + column.name;
  }

  private name(prefix: string, { parent, columns }: Link): string {
    const via = oneOrList(parent.identity.map((key) => prefix + (columns.get(key)?.name ?? '')));
    const key = oneOrList(parent.identity);
    const setting = { table: parent.name, via, ...(key === 'id' ? {} : { key }) };
    const [known] = [...this.settings].find(([, one]) => isDeepStrictEqual(one, setting)) ?? [];
    if (known) return known;
    const wanted = /^[a-z]\w{0,50}$/.exec(wordsOf(parent.table).at(-1) ?? '')?.[0] ?? 'parent';
    const name = this.settings.has(wanted) ? `${wanted}${this.settings.size + 1}` : wanted;
    this.settings.set(name, setting);
    return name;
  }
}

const oneOrList = (names: string[]) => (names.length === 1 ? names.join() : names);
