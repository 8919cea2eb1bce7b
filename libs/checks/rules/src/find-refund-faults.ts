import type { Config } from '@trueup/config';
import { canPost, type TableMapping } from '@trueup/mapping';
import { escapeLiteral, type Queryable, queryRows } from '@trueup/postgres';

/** A refund that names no posted payment, or one of those that together exceed theirs. */
export interface RefundFault {
  rule: 'refund_orphaned' | 'refund_excessive';
  source_table: string;
  source_key: string;
  payment_key: string | null;
  currency: string | null;
  amount: string | null;
  /** The payment's amount, and that of all its refunds in its currency. */
  paid: string | null;
  refunded: string | null;
}

interface RefundLink {
  refunds: TableMapping;
  /** The columns that hold the payment's key, and the tables that it may be in. */
  via: string[];
  tables: string[];
}

/** The tables of refunds that say which payment each is of: by the attribute, or by a parent. */
export function refundLinks({ mappings }: Config): RefundLink[] {
  const ofPayments = mappings.filter(({ meaning }) => canPost(meaning, 'PAYMENT'));
  const tables = ofPayments.map(({ name }) => name);
  return mappings.flatMap((refunds): RefundLink[] => {
    const { attributes, parents = [] } = refunds.meaning;
    if (!canPost(refunds.meaning, 'REFUND')) return [];
    const parent = parents.find(({ table }) => tables.includes(table));
    const column = attributes?.payment;
    if (parent && (column === undefined || parent.via.join() === column))
      return [{ refunds, via: parent.via, tables: [parent.table] }];
    return column === undefined ? [] : [{ refunds, via: [column], tables }];
  });
}

/** As the ledger stands. Until it has caught up, a payment may merely be late. */
export async function findRefundFaults(ledger: Queryable, config: Config): Promise<RefundFault[]> {
  const links = refundLinks(config);
  const rules = (['refund_orphaned', 'refund_excessive'] as const).filter(
    (rule) => config.rules[rule].action !== 'off',
  );
  if (links.length === 0 || rules.length === 0) return [];
  // Of several payments with one key the largest counts, so that doubt raises no alarm.
  return queryRows(
    ledger,
    `SELECT rule, source_table, source_key, payment_key, currency, amount, paid, refunded
     FROM (SELECT *, CASE WHEN paid IS NULL THEN 'refund_orphaned'
                          WHEN refunded > paid THEN 'refund_excessive' END AS rule
           FROM (SELECT refund.*, paid,
                        CASE WHEN refund.currency = payment.currency THEN sum(refund.amount)
                          OVER (PARTITION BY payment.source_id, payment_key, refund.currency) END AS refunded
                 FROM (${links.map(refundsOf).join(' UNION ALL ')}) refund
                 LEFT JOIN LATERAL (
                   SELECT source_id, currency, -amount AS paid FROM source_rows
                   WHERE source_id = ANY (refund.payment_sources) AND source_key = refund.payment_key
                     AND transaction_type = 'PAYMENT'
                   ORDER BY amount LIMIT 1) payment ON true) paired) judged
     WHERE rule = ANY($1) ORDER BY rule, source_table, source_key`,
    [rules],
  );
}

function refundsOf({ refunds: { name, meaning }, via, tables }: RefundLink): string {
  const idsOf = (names: string[]) =>
    `SELECT id FROM sources WHERE source_table = ANY (ARRAY[${names.map(escapeLiteral).join()}]::text[])`;
  const values = via.map((column) => `fields ->> ${escapeLiteral(column)}`);
  const key = via.length === 1 ? values.join() : `array_to_json(ARRAY[${values.join()}])::text`;
  // A row that waits for its parent has no type yet, but in a table of refunds it is one.
  const isAllRefunds = meaning.type && 'value' in meaning.type && meaning.type.value === 'REFUND';
  return `
    SELECT ${escapeLiteral(name)} AS source_table, source_key, currency, amount,
           (${key}) COLLATE "C" AS payment_key, ARRAY(${idsOf(tables)}) AS payment_sources
    FROM source_rows
    WHERE source_id = (${idsOf([name])})
      AND (transaction_type = 'REFUND' ${isAllRefunds ? "OR held_for = 'parent_missing'" : ''})`;
}
