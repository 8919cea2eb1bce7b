import type { TransactionType } from '@trueup/mapping';
import type { Table } from '../catalog/catalog';
import { anyOf, stemOf, wordsOf } from '../catalog/words';

/** What a table's name says that its rows are. Of two tables with the same money, the lower rank counts. */
export type Role =
  | { is: 'document'; type: TransactionType; rank: number }
  | { is: 'lines' | 'ledger' | 'credit' | 'unknown'; rank: number }
  | { is: 'other'; reason: string };

/** From here on, a table only tells again what another holds, such as a log of payments. */
export const RETELLING_RANK = 100;
const [LINES_RANK, LEDGER_RANK, UNKNOWN_RANK] = [20, 30, 40];

const endingIn = (words: string) => anyOf(words, '%$');

const MACHINERY = anyOf(
  `migration schemaversion flyway databasechangelog alembic arinternal django celery activestorage
   actiontext solidqueue goodjob delayedjob pgboss graphile hdb`,
  '^%|migration(lock)?$',
);
const COPY_WORDS = 'archive archived backup bak old copy tmp temp staging stg snapshot audit';
const COPY = anyOf(COPY_WORDS);
const SUMMARY = anyOf('summary report stat statistic total daily weekly monthly rollup aggregate');
const RETELLING = endingIn('log history version event attempt intent allocation application');
const LINES = endingIn('lineitem line item detail position row');
const OUTGOING = anyOf('supplier vendor payroll salary expense purchaseorder payout', '%');
const STANDING = endingIn(`price pricing pricelist plan tier product sku variant catalog menu coupon
  discount promotion rate tax subscription balance account wallet customer client user cart basket
  quote estimate budget method term schedule setting inventory stock limit card contract`);
const LEDGER = endingIn(
  'transaction txn entry ledger ledgerline movement journal posting activity',
);
const CREDIT = endingIn('creditnote creditmemo credit writeoff');

const DOCUMENTS: [TransactionType, RegExp][] = [
  ['CHARGE', endingIn('invoice bill')],
  ['CHARGE', endingIn('order sale purchase booking reservation')],
  ['PAYMENT', endingIn('payment paymenttransaction donation')],
  ['PAYMENT', endingIn('receipt capture deposit topup')],
  ['CHARGE', endingIn('charge fee fine')],
  ['REFUND', endingIn('refund reimbursement')],
  ['CHARGEBACK', endingIn('chargeback dispute')],
  ['PRORATION', endingIn('proration')],
  ['ADJUSTMENT', endingIn('adjustment')],
];

/** At a payment provider, a charge is money taken from a card. */
const CARD_CHARGE = anyOf(
  'captured refunded paymentintent paymentmethod failurecode failuremessage card last4',
  '%',
);

export function roleOf(table: Table): Role {
  const words = wordsOf(table.heirOf ?? table.table).filter((word) => !/^v?\d+$/.test(word));
  if (MACHINERY.test(words.join(''))) return other("it belongs to a framework's machinery");
  const edges = [stemOf(table.schema), words[0] ?? '', words.at(-1) ?? ''];
  if (edges.some((word) => COPY.test(word)) || words.join('').includes('historical')) {
    return other('it looks like a copy of another table');
  }
  if (words.some((word) => SUMMARY.test(word))) return other('it looks like a summary');
  if (OUTGOING.test(words.join(''))) return other('it looks like money that you pay out');

  const role = roleByName(words.join('').replace(/(header|record)$/, ''));
  const isCharge = role.is === 'document' && words.join('').endsWith('charge');
  const takesMoney = table.columns.some(({ name }) => CARD_CHARGE.test(stemOf(name)));
  return isCharge && takesMoney ? { ...role, type: 'PAYMENT' } : role;
}

const other = (reason: string): Role => ({ is: 'other', reason });

function roleByName(stem: string): Role {
  const rank = DOCUMENTS.findIndex(([, pattern]) => pattern.test(stem));
  const [type] = DOCUMENTS[rank] ?? [];
  if (type) return { is: 'document', type, rank };
  if (CREDIT.test(stem)) return { is: 'credit', rank: UNKNOWN_RANK };
  if (LEDGER.test(stem)) return { is: 'ledger', rank: LEDGER_RANK };
  if (STANDING.test(stem)) return other('a price, a plan or a balance is not money that moved');

  const suffix = LINES.test(stem) ? LINES : RETELLING.test(stem) ? RETELLING : undefined;
  if (!suffix) return { is: 'unknown', rank: UNKNOWN_RANK };
  const whole = roleByName(stem.replace(suffix, ''));
  if (whole.is === 'other' || whole.is === 'credit') return whole;
  if (suffix === RETELLING) return { ...whole, rank: RETELLING_RANK + whole.rank };
  return whole.is === 'ledger' ? whole : { is: 'lines', rank: LINES_RANK };
}

/** The document that a table of lines belongs to. */
export function headerOf(lines: Table): Table | undefined {
  const documents = lines.links
    .map(({ parent }) => parent)
    .filter((parent) => roleOf(parent).is === 'document');
  const isNamesake = ({ table }: Table) =>
    stemOf(lines.table).startsWith(stemOf(table).replace(/header$/, ''));
  return documents.find(isNamesake) ?? documents[0];
}
