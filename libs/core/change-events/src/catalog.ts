import { type ColumnType, parseColumnType } from '@trueup/mapping';

/** What the source's catalog says of a column. */
export interface CatalogColumn {
  sqlType: string;
  /** The type before we saw it change, for the messages that were written under it. */
  former?: { sqlType: string; untilXid: string; noticedAtLsn: string };
}

export type Catalog = Record<string, CatalogColumn>;

/** A fresh look at a column, with the transaction that last altered it. */
export interface ColumnReading {
  name: string;
  sqlType: string;
  alteredByXid: string;
  readAtLsn: string;
}

export function updateCatalog(known: Catalog, readings: ColumnReading[]): Catalog {
  return Object.fromEntries(
    readings.map(({ name, sqlType, alteredByXid, readAtLsn }) => {
      const before = Object.hasOwn(known, name) ? known[name] : undefined;
      if (!before || before.sqlType === sqlType) return [name, before ?? { sqlType }];
      const former = { sqlType: before.sqlType, untilXid: alteredByXid, noticedAtLsn: readAtLsn };
      return [name, { sqlType, former }];
    }),
  );
}

/** When in the source's history a message was written. */
export interface Moment {
  lsn: bigint;
  xid: bigint | null;
}

const parseOrText = (sqlType: string): ColumnType => parseColumnType(sqlType) ?? { kind: 'text' };

/** A column's type as of a message. A widened NUMERIC changes what the same bytes are worth. */
export function typeOverTime({ sqlType, former }: CatalogColumn): (at: Moment) => ColumnType {
  const current = parseOrText(sqlType);
  if (!former) return () => current;
  const [untilXid, noticedAtLsn] = [BigInt(former.untilXid), BigInt(former.noticedAtLsn)];
  const earlier = parseOrText(former.sqlType);
  return ({ lsn, xid }) =>
    xid !== null && lsn < noticedAtLsn && BigInt.asIntN(32, xid - untilXid) < 0n
      ? earlier
      : current;
}
