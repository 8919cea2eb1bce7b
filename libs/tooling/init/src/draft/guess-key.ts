import type { Table } from '../catalog/catalog';
import { stemOf } from '../catalog/words';
import type { Remarks } from './remarks';

export function guessKey(table: Table, remarks: Remarks): string[] | undefined {
  if (table.identity.length > 0) return table.identity;

  const idNames = ['id', 'uuid', `${stemOf(table.heirOf ?? table.table)}id`];
  const id = table.columns.find(({ name }) => idNames.includes(stemOf(name)));
  const key = table.uniqueKeys[0] ?? (id && [id.name]);
  if (key && table.uniqueKeys.length === 0) {
    remarks.check('key', `No constraint says that ${key.join(', ')} is unique. It must be.`);
  }
  if (key && !table.hasFullIdentity) {
    remarks.check(
      'key',
      `There is no primary key. Add one, or run (for each partition): ${table.fullIdentitySql}`,
    );
  }
  return key;
}
