import { deepEqual, equal } from 'node:assert/strict';
import type { Row, WalRecord } from './model-source';
import { KEYS } from './scenario';
import type { Books } from './simulated-ledger';

// What a row means is worked out here by hand, with none of the product's code.

const isHeld = (row?: Row) => row?.status === 'open' && row.amount === 'NAN';
const chargeOf = (row?: Row) =>
  row?.status === 'open' && !isHeld(row) ? `${row.customer} ${row.amount} ${row.at}` : undefined;

const format = (entry: { customerId: string; amount: string; occurredAt: string }, sign = 1n) =>
  `${entry.customerId} ${sign * BigInt(entry.amount)} ${entry.occurredAt}`;

/** Throws unless the stored rows, history and the balances are what the source's rows make them. */
export function checkBooks({ rows, history, balances }: Books, truth: Map<string, Row>): void {
  for (const key of KEYS) {
    const [stored, row] = [rows.get(key), truth.get(key)];
    deepEqual(
      {
        key,
        isLive: stored?.isDeleted === false,
        isHeld: Boolean(stored?.heldFor),
        charge: stored?.posting ? format(stored.posting) : undefined,
        unreversed: unreversedEntry(history.filter((entry) => entry.key === key)),
      },
      {
        key,
        isLive: row !== undefined,
        isHeld: isHeld(row),
        charge: chargeOf(row),
        unreversed: chargeOf(row),
      },
    );
  }
  for (const customer of ['ann', 'bob']) {
    const owed = [...truth.values()]
      .filter((row) => row.customer === customer && chargeOf(row))
      .reduce((total, row) => total + BigInt(row.amount), 0n);
    equal(balances.find(({ customerId }) => customerId === customer)?.amount ?? '0', String(owed));
  }
}

/** A row's entries must alternate: each is reversed exactly, under its revision, before the next. */
function unreversedEntry(entries: Books['history']): string | undefined {
  let standing: string | undefined;
  for (const entry of entries) {
    const formatted = `${entry.revision}: ${format(entry, entry.isReversal ? -1n : 1n)}`;
    equal(standing, entry.isReversal ? formatted : undefined);
    standing = entry.isReversal ? undefined : formatted;
  }
  return standing?.split(': ')[1];
}

/** Where the stream is all there is, history holds each committed charge once, in order. */
export function checkEveryVersionPosted({ history }: Books, log: WalRecord[]): void {
  for (const key of KEYS) {
    const versions = log
      .filter((record) => 'key' in record && record.key === key)
      .map((record) => ('row' in record ? chargeOf(record.row) : undefined));
    deepEqual(
      history
        .filter((entry) => entry.key === key && !entry.isReversal)
        .map((entry) => format(entry)),
      versions.filter((charge, index) => charge && charge !== versions[index - 1]),
    );
  }
}
