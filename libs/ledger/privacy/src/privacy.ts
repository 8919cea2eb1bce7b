import type { Environment } from '@trueup/config';
import type { Change } from '@trueup/decide';
import type { Fields } from '@trueup/mapping';
import { type Queryable, queryRows } from '@trueup/postgres';
import { mappingChanged, type StoredSource } from '@trueup/store';
import { loadKey, type PrivacyKey } from './privacy-key';
import { isSensitive, TablePolicy } from './table-policy';

/** What may be stored, by the mappings and the erasures that one transaction finds. */
export class Privacy {
  private readonly policies = new Map<string, TablePolicy>();
  private hasErasures: boolean | undefined;

  private constructor(
    private readonly tx: Queryable,
    readonly sources: ReadonlyMap<string, StoredSource>,
    private readonly loadedKey: PrivacyKey | undefined,
  ) {}

  /** Refuses to go on without the ledger's key, if any table needs it. */
  static async open(
    tx: Queryable,
    env: Environment,
    sources: ReadonlyMap<string, StoredSource>,
  ): Promise<Privacy> {
    const needsKey = [...sources.values()].some(({ meaning }) => isSensitive(meaning));
    return new Privacy(tx, sources, needsKey ? await loadKey(tx, env) : undefined);
  }

  policyOf(table: string): TablePolicy {
    let policy = this.policies.get(table);
    if (!policy) {
      const stored = this.sources.get(table);
      if (!stored) throw mappingChanged([table]);
      policy = new TablePolicy(table, stored.meaning, this.sources, this.loadedKey);
      this.policies.set(table, policy);
    }
    return policy;
  }

  /** The key for bytes of this table that we cannot look into. Those of no known table may be any's. */
  keyForBytesOf(table: string | null): PrivacyKey | undefined {
    const stored = table === null ? undefined : this.sources.get(table);
    return !stored || isSensitive(stored.meaning) ? this.loadedKey : undefined;
  }

  conceal(change: Change): Change {
    if (!change.fields) return change;
    const fields = this.policyOf(change.source.name).conceal(change.fields);
    return fields === change.fields ? change : { ...change, fields };
  }

  /** These changes, without what they bring, or would keep from their rows, of erased customers. */
  async honourErasures(
    changes: Change[],
    storedFields: (change: Change) => Fields | undefined,
  ): Promise<Change[]> {
    const erasable = changes.filter(({ source }) => this.policyOf(source.name).isErasable);
    if (erasable.length === 0 || !(await this.anyErasures())) return changes;

    const wholeRow = (change: Change) => ({ ...storedFields(change), ...change.fields });
    const owners = new Map(
      erasable.map((one) => [one, this.policyOf(one.source.name).ownerOf(wholeRow(one))]),
    );
    const isErased = await this.erasedAmong([...owners.values()]);
    return changes.map((change) => {
      if (!change.fields || !isErased(owners.get(change))) return change;
      const gone = this.policyOf(change.source.name).erasedIn(wholeRow(change));
      return { ...change, fields: { ...change.fields, ...gone } };
    });
  }

  async erasedAmong(
    customerIds: (string | undefined)[],
  ): Promise<(customerId: string | undefined) => boolean> {
    const rows = await queryRows<{ id: string }>(
      this.tx,
      'SELECT customer_id AS id FROM erasures WHERE customer_id = ANY($1)',
      [[...new Set(customerIds)]],
    );
    const erased = new Set<string | undefined>(rows.map(({ id }) => id));
    return (customerId) => erased.has(customerId);
  }

  private async anyErasures(): Promise<boolean> {
    this.hasErasures ??= (await queryRows(this.tx, 'SELECT FROM erasures LIMIT 1')).length > 0;
    return this.hasErasures;
  }
}
